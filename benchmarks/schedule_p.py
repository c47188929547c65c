"""Does best 3 of 5 with credibility toward the industry predict better than the chain ladder?

    python -m benchmarks.schedule_p

The data is the Casualty Actuarial Society's loss reserving database of NAIC Schedule P, as chainladder
ships it. These rules were fixed before any score was computed:

- Scored: `clrd2025.csv`, accident years 1998-2007, in commercial auto, other liability and products. Every
  insurer group that has all 100 cells is in; none is dropped for being small, odd or negative. Each is cut
  at the end of 2007 and projected to its tenth year.
- Losses: reported (incurred less bulk and IBNR reserves), which is what a review develops. Paid is
  secondary.
- Error: that of `losscost.triangles.scoring`. The headline is the credibility method's error over the
  baseline's, on reported losses, for the three lines together. Secondary: each line, and the share of
  groups on which it is the closer of the two, since the largest groups dominate a sum of dollars.
- Baseline: the ultimates of chainladder's `Chainladder` with its default volume-weighted `Development`.
- The industry is the sum of a line's scored groups, as they stood at the end of 2007.
- K: one for each line and kind of losses, chosen on `clrd.csv` (valuations 1988-1997) by hiding three
  diagonals.
- Uncertainty: 95% percentile intervals from 10,000 seeded resamples of whole insurer groups.
"""

import warnings
from dataclasses import replace
from importlib.resources import files

import chainladder
import numpy as np
import pandas as pd

from losscost.methods.development import volume_weighted_links
from losscost.triangles.choices import CREDIBILITY, Complement, choices, chosen_constant, pooled_links
from losscost.triangles.scoring import Trial, scores, trial, without_diagonals
from losscost.triangles.triangle import Triangle

LINES = {"comauto": "commercial auto", "othliab": "other liability", "prodliab": "products"}
BASELINE = "chainladder"
SIDE = 10
TUNING_DIAGONALS = 3
RESAMPLES = 10_000


def schedule_p(file: str, line: str, losses: str, cells: int) -> list[Triangle]:
    """A triangle, in thousands of dollars, for each group that has that many cells."""
    frame = pd.read_csv(str(files("chainladder") / "utils" / "data" / file))
    frame = frame[frame["LOB"] == line].rename(columns={"IncurLoss": "IncurredLosses"})
    frame["value"] = frame["CumPaidLoss"] if losses == "paid" else frame["IncurredLosses"] - frame["BulkLoss"]
    triangles = []
    for code, rows in frame.groupby("GRCODE"):
        if rows["value"].count() == cells:
            grid = rows.pivot(index="AccidentYear", columns="DevelopmentLag", values="value")
            years, ages = grid.index.to_numpy(float), grid.columns.to_numpy(float)
            triangles.append(
                Triangle((str(code),), list(map(str, grid.index)), years, ages, grid.to_numpy(float))
            )
    return triangles


def chainladder_ultimates(triangles: list[Triangle]) -> dict[str, np.ndarray]:
    cells = [
        (
            triangle.name,
            int(triangle.years[row]),
            int(triangle.years[row] + column),
            triangle.values[row, column],
        )
        for triangle in triangles
        for row, column in zip(*np.nonzero(~np.isnan(triangle.values)), strict=True)
    ]
    frame = pd.DataFrame(cells, columns=["group", "origin", "valued", "value"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        data = chainladder.Triangle(frame, "origin", "valued", ["value"], ["group"], cumulative=True)
        ultimates = chainladder.Chainladder().fit(data).ultimate_.set_backend("numpy")
    return dict(zip(ultimates.index["group"], np.nan_to_num(ultimates.values[:, 0, :, 0]), strict=True))


def line_trials(line: str, losses: str) -> tuple[list[Trial], float]:
    constant = chosen_constant(schedule_p("clrd.csv", line, losses, SIDE * (SIDE + 1) // 2), TUNING_DIAGONALS)
    assert constant is not None
    squares = schedule_p("clrd2025.csv", line, losses, SIDE * SIDE)
    upper = without_diagonals(squares, SIDE - 1)
    industry, theirs, trials = Complement(pooled_links(upper), constant), chainladder_ultimates(upper), []
    for whole, visible in zip(squares, upper, strict=True):
        # chainladder takes a zero for a missing value. So treated, our links must give its ultimates.
        as_missing = volume_weighted_links(np.where(visible.values == 0, np.nan, visible.values))
        one = trial(whole, visible, choices(visible, industry) | {BASELINE: as_missing})
        predicted = theirs[whole.name][one.rows] - one.known
        np.testing.assert_allclose(
            one.predicted[BASELINE], predicted, rtol=1e-9, atol=1e-6, err_msg=whole.name
        )
        trials.append(replace(one, predicted=one.predicted | {BASELINE: predicted}))
    return trials, constant


def comparison(trials: list[Trial]) -> str:
    """The ratio of the errors and the share of triangles won, each with its interval."""
    rows = [(one.triangle.name, one.miss(CREDIBILITY), one.miss(BASELINE)) for one in trials]
    frame = pd.DataFrame(rows, columns=["group", "ours", "theirs"])
    frame["decided"] = ~np.isclose(frame["ours"], frame["theirs"])
    frame["won"] = frame["decided"] & (frame["ours"] < frame["theirs"])
    groups = frame.groupby("group")[["ours", "theirs", "won", "decided"]].sum().to_numpy(float)
    draws = np.random.default_rng(0).multinomial(
        len(groups), np.full(len(groups), 1 / len(groups)), RESAMPLES
    )
    sums, resampled = groups.sum(axis=0), draws @ groups
    low, high = np.percentile(resampled[:, ::2] / resampled[:, 1::2], [2.5, 97.5], axis=0)
    return (
        f"{sums[0] / sums[1]:.2f} ({low[0]:.2f} to {high[0]:.2f}) | "
        f"{sums[2]:.0f} of {sums[3]:.0f}, {sums[2] / sums[3]:.0%} ({low[1]:.0%} to {high[1]:.0%})"
    )


def main() -> None:
    for losses in ("reported", "paid"):
        found = {name: line_trials(line, losses) for line, name in LINES.items()}
        studies = {name: trials for name, (trials, _) in found.items()}
        studies["all three"] = [one for trials in studies.values() for one in trials]
        names = list(studies["all three"][0].predicted)
        print(f"\n{losses} losses; K in thousands: { ({name: k for name, (_, k) in found.items()}) }\n")
        print(f"| line | triangles | {' | '.join(names)} | error ratio | closer on |")
        print("|---" * (len(names) + 4) + "|")
        for name, trials in studies.items():
            errors = " | ".join(f"{score.error:.3f} ({score.bias:+.2f})" for score in scores(trials))
            print(f"| {name} | {len(trials)} | {errors} | {comparison(trials)} |")


if __name__ == "__main__":
    main()
