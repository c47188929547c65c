"""Published triangles, as chainladder ships them, and files that hold them."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

DATA = Path(find_spec("chainladder").origin).parent / "utils" / "data"


def sample(name):
    frame = pd.read_csv(DATA / f"{name}.csv")
    frame["age"] = (frame["development"] - frame["origin"] + 1) * 12
    return frame.pivot(index="origin", columns="age", values="values").rename_axis("accident_year")


def write_long(path, triangles, step=12):
    """`triangles` maps a company to its rows of values, from accident year 2001."""
    lines = ["company,accident_year,age,value"]
    for company, rows in triangles.items():
        for year, row in enumerate(rows, 2001):
            lines += [f"{company},{year},{step * n},{v}" for n, v in enumerate(row, 1) if not np.isnan(v)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def random_triangle(seed, side=9):
    values = np.random.default_rng(seed).integers(1, 1000, (side, side)).cumsum(axis=1).astype(float)
    return np.where(np.add.outer(range(side), range(side)) < side, values, np.nan)
