"""From triangles of settled occurrences to paid severities and ALAE ratios."""

import numpy as np
import pandas as pd
import pytest

from losscost.methods.development import factors_to_ultimate, volume_weighted_links
from tests.reviews.filings import changed, figure

REGION, YEARS = "state_group_a", range(2009, 2018)
MEASURES = ("paid", "paid_basic", "paid_alae", "paid_occurrences")


def triangle(rng):
    values = rng.uniform(0, 100, (len(YEARS), len(YEARS))).cumsum(axis=1)
    return np.where(np.add.outer(*[np.arange(len(YEARS))] * 2) < len(YEARS), values, np.nan)


def developed(values):
    return np.diag(np.fliplr(values)) * factors_to_ultimate(volume_weighted_links(values, 5))[::-1]


def review_of(triangles):
    rows = [
        (region, table, measure, YEARS[year], 15 + 12 * age, values[year, age])
        for (region, table, measure), values in triangles.items()
        for year, age in np.argwhere(~np.isnan(values))
    ]
    frame = pd.DataFrame(rows, columns=["region", "ilf_table", "measure", "accident_year", "age", "value"])
    frame = frame.assign(segment="all", loss_type="all", deductible_basis="all")
    return changed("ilf", given={"paid_severities": None, "alae_ratios": None}, triangles=frame)


@pytest.fixture
def triangles():
    rng = np.random.default_rng(0)
    return {(r, t, m): triangle(rng) for r in (REGION, "OH") for t in "123" for m in MEASURES}


@pytest.mark.parametrize("with_total", [False, True])
def test_severities_pool_every_region_and_table_and_alae_ratios_do_not(triangles, with_total):
    totals = {m: sum(values for key, values in triangles.items() if key[2] == m) for m in MEASURES}
    review = review_of(triangles | {("multistate", "all", m): totals[m] for m in MEASURES if with_total})
    for basis, measure in (("basic", "paid_basic"), ("total", "paid")):
        found = review["paid_severities"].where(limit_basis=basis).key("average_severity")
        assert found == pytest.approx(developed(totals[measure]) / developed(totals["paid_occurrences"]))
    ratios = developed(triangles[REGION, "2", "paid_alae"]) / developed(triangles[REGION, "2", "paid"])
    assert review["alae_ratios"].where(ilf_table=2).key("alae_ratio") == pytest.approx(ratios, abs=5e-6)
    best_five = np.sort(ratios[1:-1])[1:-1].mean()
    assert figure(review, "alae", "average_alae_ratio", ilf_table=2) == pytest.approx(best_five, abs=1e-5)


def test_a_table_with_nothing_paid_has_no_ratio_and_keeps_its_factors(triangles):
    triangles[REGION, "3", "paid"] *= 0
    review = review_of(triangles)
    assert set(review["development"].where(ilf_table=3, measure="paid").key("link_ratio")) == {1}
    assert np.isnan(review["alae_ratios"].where(ilf_table=3).key("alae_ratio")).all()
    assert any("Table 3 keeps its current factors: it has no ALAE" in note.text for note in review.notes)
    assert figure(review, "table_changes", "selected_change", ilf_table=3) == 0
