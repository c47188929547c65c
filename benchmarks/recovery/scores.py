"""Errors and coverage over many books."""

import numpy as np
import pandas as pd

_POINT = 0.01


def recovery(pairs: pd.DataFrame) -> pd.DataFrame:
    """In points. The slope of the estimates on the truths is 1 if they follow it, and less if they shrink."""
    lines = []
    for figure, rows in pairs.groupby("figure", sort=False):
        errors = rows["estimate"] - rows["truth"]
        means = errors.groupby(rows["seed"].to_numpy()).mean()
        mean, error, known = means.mean(), means.sem(), rows.dropna()
        varies = known["truth"].std() > 2 * _POINT
        lines.append(
            {
                "figure": figure,
                "cases": len(known),
                "mean error": f"{round(mean / _POINT, 1) + 0:+.1f}",
                "standard error": f"{error / _POINT:.1f}",
                "spread": f"{errors.std() / _POINT:.1f}",
                "slope": f"{np.polyfit(known['truth'], known['estimate'], 1)[0]:.2f}" if varies else "",
                "meets the bar": "yes" if abs(mean) <= max(2 * error, _POINT) else "**no**",
            }
        )
    return pd.DataFrame(lines)


def coverage(intervals: pd.DataFrame) -> pd.DataFrame:
    """An empty interval counts as a miss."""
    lines = []
    for figure, rows in intervals.groupby("figure", sort=False):
        covered = rows["truth"].between(rows["low"], rows["high"])
        lines.append(
            {
                "figure": figure,
                "cases": len(rows),
                "covered": f"{covered.mean():.1%}",
                "standard error": f"{covered.groupby(rows['seed'].to_numpy()).mean().sem():.1%}",
                "truth below": f"{(rows['truth'] < rows['low']).mean():.1%}",
                "truth above": f"{(rows['truth'] > rows['high']).mean():.1%}",
                "mean width": f"{(rows['high'] - rows['low']).mean() / _POINT:.1f}",
            }
        )
    return pd.DataFrame(lines)


def markdown(table: pd.DataFrame) -> str:
    head, *body = ("| " + " | ".join(map(str, row)) + " |" for row in [table.columns, *table.to_numpy()])
    return "\n".join([head, "|---|" + "--:|" * (len(table.columns) - 1), *body])
