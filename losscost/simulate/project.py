"""Writing a whole synthetic project, or nothing."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from losscost.errors import InputError
from losscost.simulate import scope
from losscost.simulate.auto_review import auto_review
from losscost.simulate.batches import draw_batch
from losscost.simulate.draft import grid
from losscost.simulate.gl_review import gl_review
from losscost.simulate.ilf_review import ilf_review
from losscost.simulate.package_review import package_review
from losscost.simulate.segment import BASIC_LIMIT
from losscost.simulate.submissions import Inbox
from losscost.simulate.world import World

MIN_RECORDS = 1_000
MAX_RECORDS = 1_000_000_000
MAX_SEED = 2**32 - 1
_BATCH = 500_000
_BYTES_A_RECORD = 150
_RELATIVITY_STANDARD = 4_000
_PROJECT = ("inbox", "reviews", "truth", "README.md", "store", "results", "losscost.toml")
_README = """\
# A synthetic book

Everything in this folder is synthetic: the companies, policies, claims, classes, loss costs, price indices
and expenses. Only the postal codes are real. None of it may be used to price a risk.

It was written by

    losscost simulate DIR --records {records} --seed {seed} --states {states}

| folder | holds |
|---|---|
| `inbox/` | quarterly premium and loss submissions from three companies, with a few faulty records |
| `reviews/` | the auto, general liability, increased limits and package reviews, with their manuals |
| `truth/` | the true answers. `<review>_<table>.csv` is keyed like that result table. No review reads it |

`losscost run DIR` runs the four reviews. Compare `results/gl/tables/statewide_indication.csv` with
`truth/gl_statewide_indication.csv`.
"""


def simulate(
    folder: str | Path,
    records: int,
    seed: int,
    states: str | Iterable[str] | None = None,
    *,
    progress: Callable[[int], object] | None = None,
) -> Path:
    """Write a synthetic project of exactly `records` records, and the truth that they were drawn from.

    `states` holds postal codes or `all`. `progress` is told how many more records have been written.
    """
    root, chosen = Path(folder), scope.chosen_states(states)
    _check(root, records, seed)
    world = World.draw(int(seed), chosen)
    root.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".simulating-", dir=root) as scratch:
        work = Path(scratch)
        _write_reviews(work, world, records)
        inbox = Inbox(work / "inbox", world)
        batches = -(-records // _BATCH)
        for number in range(batches):
            size = (records + number) // batches
            inbox.add(draw_batch(world, number, size))
            if progress:
                progress(size)
        _write_table(work / "truth" / "submissions.csv", inbox.summary())
        _write_text(work / "README.md", _README.format(records=records, seed=seed, states=",".join(chosen)))
        for part in sorted(work.iterdir()):
            part.rename(root / part.name)
    return root


def _check(root: Path, records: int, seed: int) -> None:
    if not MIN_RECORDS <= records <= MAX_RECORDS:
        raise InputError(f"--records is {records:,}. Ask for {MIN_RECORDS:,} to {MAX_RECORDS:,} records.")
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"--seed is {seed}. Give a whole number from 0 to {MAX_SEED}.")
    nearest = next(path for path in (root, *root.resolve().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file. Name a new or empty folder.")
    if taken := [name for name in _PROJECT if (root / name).exists()]:
        raise InputError(f"{root} already holds {', '.join(taken)}. Name a new or empty folder.")
    needed, free = records * _BYTES_A_RECORD, shutil.disk_usage(nearest).free
    if needed > free:
        raise InputError(
            f"{root}: {records:,} records need about {needed / 1e9:.1f} GB, and {free / 1e9:.1f} GB is free. "
            "Ask for fewer records, or name a folder on another disk."
        )


def _write_reviews(root: Path, world: World, records: int) -> None:
    templates = Environment(
        loader=PackageLoader("losscost.simulate"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.globals.update(
        scope=scope,
        states=world.market.states,
        basic_limit=BASIC_LIMIT,
        relativity_standard=_RELATIVITY_STANDARD,
    )
    drafts = {
        "auto": auto_review(world),
        "gl": gl_review(world),
        "ilf": ilf_review(world, records),
        "package": package_review(world),
    }
    for kind, draft in drafts.items():
        settings = templates.get_template(f"{kind}.toml").render(kind=kind, **draft.settings)
        _write_text(root / "reviews" / kind / "review.toml", settings.rstrip() + "\n")
        for name, table in draft.inputs.items():
            _write_table(root / "reviews" / kind / f"{name}.csv", table, digits=12)
        for name, table in draft.truth.items():
            _write_table(root / "truth" / f"{kind}_{name}.csv", table)
    storms = grid(
        {"state": world.market.states, "accident_year": scope.YEARS}, storm_factor=world.market.storms
    )
    _write_table(
        root / "truth" / "storms.csv",
        storms[storms["accident_year"].between(scope.FIRST_YEAR, scope.LATEST_YEAR + 1)],
    )


def _write_table(path: Path, table: pd.DataFrame, digits: int = 8) -> None:
    flags = {str(name): table[name].map({True: "true", False: "false"}) for name in table.select_dtypes(bool)}
    _write_text(
        path, table.assign(**flags).to_csv(index=False, lineterminator="\n", float_format=f"%.{digits}g")
    )


def _write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
