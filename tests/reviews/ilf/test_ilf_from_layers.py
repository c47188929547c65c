"""From layer counts to severity curves."""

import numpy as np
import pandas as pd
import pytest

from losscost.errors import InputError
from losscost.methods.severity import fit_mixed_exponential
from losscost.reviews.ilf.severity import curve_of
from tests.formulas.evaluate import evaluate
from tests.reviews.filings import assert_same_results, changed, figure, filed, filed_inputs
from tests.reviews.ilf.occurrences import REGION, from_layers, occurrence_layers, true_curve, true_lags

HIGH_LIMITS = [1_000_000, 5_000_000, 10_000_000]


def texts(calculation):
    return "\n".join(note.text for note in calculation.notes)


def unrounded_factors(calculation, table):
    """With ALAE from the loss weights."""
    shares = calculation["limit_shares"].where(ilf_table=table)
    severity = shares.key("share_of_table") @ shares.lookup(calculation["limited_moments"], "severity").values
    alae = figure(calculation, "alae", "average_alae_ratio", ilf_table=table) * severity
    rows = calculation["risks"].where(ilf_table=table, limit=[100_000, *HIGH_LIMITS])
    cost = 1.085 * (rows.lookup(calculation["limited_moments"], "severity").values + alae)
    cost += 1.591e-7 * (rows.key("process_risk") + rows.key("parameter_risk"))
    return cost[1:] / cost[0]


@pytest.fixture(scope="module")
def large():
    return from_layers(occurrence_layers(0, 500_000, 500_000))


@pytest.fixture(scope="module")
def small():
    return occurrence_layers(1, 7_000, 7_000, 7_000)


@pytest.mark.parametrize("table", [1, 2])
def test_without_noise_the_fit_gives_back_the_curve(table):
    settings, true = filed_inputs("ilf").settings, true_curve(table)
    fitted = fit_mixed_exponential(settings.severity.layers, true.survival(settings.severity.layers), 1e8)
    limits = settings.limits.occurrence
    assert fitted.limited_average_severity(limits) == pytest.approx(
        true.limited_average_severity(limits), 1e-4
    )


@pytest.mark.parametrize(
    ("table", "truth", "within"),
    [(1, [1.342, 1.552, 1.671], [0.016, 0.065, 0.115]), (2, [1.506, 1.911, 2.135], [0.013, 0.032, 0.055])],
)
def test_half_a_million_occurrences_give_back_the_factors(large, table, truth, within):
    true = unrounded_factors(filed("ilf"), table)
    assert true == pytest.approx(truth, abs=0.0006)
    assert (np.abs(unrounded_factors(large, table) / true - 1) < within).all()
    curve = curve_of(large["severity_parameters"].where(ilf_table=table))
    assert curve.limited_average_severity(1e5) == pytest.approx(
        true_curve(table).limited_average_severity(1e5), 0.02
    )
    lags = [figure(large, "lag_parameters", name, ilf_table=table) for name in ("r1", "r2", "r3")]
    assert lags == pytest.approx(true_lags(table), 0.03)
    assert np.abs(large["severity_fit"].where(ilf_table=table).key("difference")).max() < 0.003


def test_a_table_with_no_occurrences_keeps_its_factors_and_is_named(large):
    assert "Table 3 keeps its current factors" in texts(large)
    assert not large.failures
    assert set(large["limit_changes"].where(ilf_table=3).key("selected_change")) == {0}
    assert set(large["aggregate_factors"].where(ilf_table=3).key("change")) == {0}
    changes = large["table_changes"]
    assert np.isnan(figure(large, "table_changes", "indicated_change", ilf_table=3))
    averages, weights = changes.key("selected_average_factor"), changes.key("loss_weight")
    assert averages[3] == pytest.approx(averages[:3] @ weights[:3], abs=0.0005)


def test_credibility_runs_up_to_the_truncation_point_and_the_pareto_beyond(large):
    layers = large["survival"].where(ilf_table=1).sheet.frame().query("ilf_table == '1'")
    below, above = layers.query("upper_bound <= 2250000"), layers.query("upper_bound > 2250000")
    z = below["at_risk"] / (below["at_risk"] + 300)
    weighted = z * below["region_csp"] + (1 - z) * below["complement_csp"]
    assert below["weighted_csp"].tolist() == pytest.approx(weighted.tolist())
    assert set(above["credibility"]) == {0}
    shape = figure(large, "severity_tail", "pareto_shape", ilf_table=1)
    pareto = below["survival"].iloc[-1] * (2_250_000 / above["upper_bound"]) ** shape
    assert above["survival"].tolist() == pytest.approx(pareto.tolist())


def test_the_formulas_from_counts_to_survival_give_their_figures(large):
    for name in ("lag_parameters", "lag_weights", "survival", "empirical_severities"):
        sheet = large[name]
        for column in (column.name for column in sheet.table.columns):
            rows = np.flatnonzero(~np.isnan(sheet.key(column))).tolist()
            found = [evaluate(sheet.term(row, column), large) for row in rows]
            assert found == pytest.approx(sheet.key(column)[rows], 1e-9)


def test_sharing_out_unknown_occurrences_loses_none(small):
    counts = from_layers(small)["lag_counts"]
    ground_up = small.query("ground_up == 'true'")
    assert counts.key("complement_occurrences").sum() == pytest.approx(ground_up["occurrences"].sum())
    own = ground_up[ground_up["region"] == REGION]
    assert counts.key("region_occurrences").sum() == pytest.approx(own["occurrences"].sum())


def test_neither_row_order_nor_another_complements_rows_matter(small):
    mixed = pd.concat([small, small.head(500).assign(region="CA")]).sample(frac=1, random_state=0)
    assert_same_results(from_layers(small), from_layers(mixed))


def test_a_region_with_no_occurrences_takes_the_complements_curve(small):
    elsewhere = small[small["region"] == "OH"]
    calculation = from_layers(elsewhere)
    alone = from_layers(elsewhere.assign(region=REGION), "complements={}", "severity.tail_occurrences=50")
    assert "takes the complement's sizes" in texts(calculation)
    assert "takes its payment lags from the complement" in texts(calculation)
    assert set(calculation["survival"].key("credibility")) == {0}
    assert calculation["survival"].key("complement_csp") == pytest.approx(
        alone["survival"].key("region_csp"), nan_ok=True
    )
    assert "has no selected truncation point" in texts(alone)


def test_a_truncation_point_above_the_data_is_lowered(small):
    calculation = from_layers(small, "complements.a.truncation_points.1=50000000")
    assert "truncation point of table 1 is above its data, and is lowered" in texts(calculation)
    assert 100_000 <= figure(calculation, "severity_tail", "truncation_point", ilf_table=1) < 2_250_000
    assert figure(calculation, "severity_tail", "occurrences", ilf_table=1) >= 50


@pytest.mark.parametrize("count", [1, 15, 150, 2_000])
def test_thin_data_gives_factors_or_keeps_the_current_ones(count):
    calculation = from_layers(occurrence_layers(count, count, count, count))
    assert not calculation.failures
    for table in "123":
        indicated = calculation["occurrence_factors"].where(ilf_table=table).key("indicated_factor")
        assert np.isfinite(indicated).all() != (f"Table {table} keeps its current" in texts(calculation))
    assert np.isfinite(calculation["aggregate_factors"].key("selected_factor")).all()
    assert np.isfinite(calculation["table_changes"].key("selected_change")).all()


def test_a_given_curve_stands_for_its_table_alone(small):
    only_first = {"severity_parameters": lambda frame: frame[frame["ilf_table"] == "1"]}
    calculation = changed("ilf", given=only_first, occurrence_layers=small)
    assert "table 1 stands in place of a fit" in texts(calculation)
    for table, same in (("1", True), ("2", False)):
        ours, theirs = (
            c["occurrence_factors"].where(ilf_table=table).key("cost") for c in (calculation, filed("ilf"))
        )
        assert (ours.tolist() == theirs.tolist()) == same


def test_rows_outside_the_payment_years_are_left_out(small):
    calculation = from_layers(small, "experience.payment_years=[2014, 2017]")
    assert "outside the accident or payment years" in texts(calculation)
    counts = calculation["lag_counts"]
    assert (counts.key("accident_year") + counts.key("lag") - 1).min() == 2014


def test_counts_must_fit_the_layers(small):
    with pytest.raises(InputError, match="only 68 bounds"):
        from_layers(small.assign(last_layer=small["last_layer"] + 30)).finish()
    with pytest.raises(InputError, match=r"should be one of severity\.layers"):
        from_layers(small, "limits.occurrence=[100000, 123456]").finish()
