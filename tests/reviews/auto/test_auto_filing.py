from dataclasses import replace

import pandas as pd
import pytest

from losscost.reviews.calculation import Calculation
from tests.reviews.filings import assert_same_results, figure, filed, filed_inputs, reconciled, shuffled

PRIOR = "prior_effective_date=2019-07-01"


def test_the_filing_is_reproduced(tmp_path):
    outcome = reconciled("auto", tmp_path)
    assert outcome.misses == []
    assert outcome.total.total() == 2184 and outcome.total["exact"] >= 2145
    assert filed("auto").headlines().to_numpy().tolist() == [["SD", 0.039, 0.037]]
    assert filed("auto").failures == {}


def test_row_order_does_not_matter():
    assert_same_results(shuffled("auto"), filed("auto"))


def with_frames(inputs, change):
    return replace(
        inputs,
        **{part: {n: change(f) for n, f in getattr(inputs, part).items()} for part in ("tables", "given")},
    )


def with_another_state(frame):
    """The filing's rows, and again as ZZ with other losses."""
    place = next((name for name in ("state", "region") if name in frame), None)
    if place is None:
        return frame
    other = frame[frame[place] == "SD"].assign(**{place: "ZZ"})
    for name in {"losses", "value", "claims"} & set(other):
        other[name] = (other[name] * 1.3).round()
    return pd.concat([frame, other], ignore_index=True)


def test_a_state_gets_the_same_answer_alone_or_with_others():
    inputs = with_frames(filed_inputs("auto"), with_another_state)
    both = Calculation(inputs.with_settings(['states=["ZZ", "SD"]', f"state.ZZ.{PRIOR}"]))
    alone = Calculation(inputs.with_settings(['states=["ZZ"]', f"state.ZZ.{PRIOR}"]))
    assert figure(alone, "change_summary", "selected_change", segment="all", coverage="all") > 0.1
    for table in (table for table in both.kind.results if table.key_names[0] == "state"):
        for state, single in (("SD", filed("auto")), ("ZZ", alone)):
            rows = both[table].frame()[both[table].has(state=state)].reset_index(drop=True)
            assert rows.astype(object).equals(single[table].frame().astype(object)), table.name


def moved_on(frame, years=7):
    frame = frame.copy()
    for name in {"accident_year", "calendar_year"} & set(frame):
        frame[name] += years
    if "period_end" in frame:
        frame["period_end"] = [f"{int(day[:4]) + years}{day[4:]}" for day in frame["period_end"]]
    return frame


@pytest.mark.parametrize(
    ("evaluation", "prior", "effective"),
    [("2026-03-31", "2026-07-01", "2027-07-01"), ("2025-06-30", "2025-10-01", "2026-10-01")],
    ids=["calendar years", "years ending 31 March"],
)
def test_other_years_give_the_same_manual(evaluation, prior, effective):
    dates = [
        f"evaluation_date={evaluation}",
        f"effective_date={effective}",
        f"state.SD.prior_effective_date={prior}",
    ]
    inputs = filed_inputs("auto").with_settings(
        [*dates, "latest_accident_year=2025", "wind_water.first_year=1994"]
    )
    later = Calculation(with_frames(inputs, moved_on))
    pd.testing.assert_frame_equal(later["loss_costs"].frame(), filed("auto")["loss_costs"].frame())
