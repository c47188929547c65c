import numpy as np
import pandas as pd
import pytest

from tests.reviews.filings import changed, figure, filed, filed_inputs

SOURCES = ["loss_error", "development_error", "trend_error", "complement_error"]
TRUCKS = {"segment": "ttt", "coverage": "liability"}
ALL = {"segment": "all", "coverage": "all"}


def interval(calculation, **keys):
    return [figure(calculation, "indication_interval", f"{end}_change", **keys) for end in ("low", "high")]


@pytest.mark.parametrize("name", ["auto", "gl"])
def test_an_interval_surrounds_its_indication_and_is_as_wide_as_its_sources(name):
    rows = filed(name)["indication_interval"].frame()
    assert len(rows) == len(filed(name)["statewide_indication"]) + 1
    assert (
        (rows["low_change"] < rows["indicated_change"]) & (rows["indicated_change"] < rows["high_change"])
    ).all()
    normal_width = 2 * 1.645 * np.sqrt((rows[SOURCES] ** 2).sum(axis=1))
    assert ((rows["high_change"] - rows["low_change"]) / normal_width).between(0.96, 1.13).all()


def test_the_seed_moves_the_ends_a_little_and_nothing_else():
    first, second = (
        c["indication_interval"].frame() for c in (filed("auto"), changed("auto", "uncertainty.seed=2"))
    )
    ends = ["low_change", "high_change"]
    assert 0 < (first[ends] - second[ends]).abs().max(axis=None) < 0.007
    pd.testing.assert_frame_equal(first.drop(columns=ends), second.drop(columns=ends))


@pytest.mark.parametrize("name", ["auto", "gl"])
def test_switched_off_it_has_no_rows(name):
    off = changed(name, "uncertainty.enabled=false")
    assert len(off["indication_interval"]) == len(off["sensitivity"]) == 0


@pytest.mark.parametrize("setting", ["trend_error", "complement_error"])
def test_a_setting_governs_its_own_source(setting):
    what_if = changed("auto", f"uncertainty.{setting}=0")
    keys = {"segment": "ttt", "coverage": "collision"}
    errors = {source: figure(what_if, "indication_interval", source, **keys) for source in SOURCES}
    usual = {source: figure(filed("auto"), "indication_interval", source, **keys) for source in SOURCES}
    assert errors[setting] < usual[setting] / 3
    assert errors | {setting: usual[setting]} == usual


def test_the_error_of_development_follows_the_scatter_of_the_link_ratios():
    ratios = (
        filed("auto")["link_ratios"].frame().query("segment == 'ttt' and loss_type == 'bi' and age == 15")
    )
    ratios = ratios.assign(link_ratio=ratios["link_ratio"] + 0.5 * (ratios["accident_year"] % 3 - 1))
    wild = changed("auto", given={"link_ratios": ratios.drop(columns="value")})
    calm, wild = (
        figure(c, "indication_interval", "development_error", **TRUCKS) for c in (filed("auto"), wild)
    )
    assert wild > 2 * calm > 0


def no_claims(statewide):
    return statewide.assign(claims=statewide["claims"].mask(statewide["coverage"] == "liability", 0))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"statewide": no_claims}, "it needs claims"),
        (
            {
                "given": {
                    "statewide_indication": pd.DataFrame([{"state": "SD", **TRUCKS, "indicated_change": 0.1}])
                }
            },
            "its answer is given",
        ),
    ],
)
def test_thin_or_given_data_has_no_interval_and_says_so(changes, cause):
    what_if = changed("auto", **changes)
    assert np.isnan([*interval(what_if, **TRUCKS), *interval(what_if, **ALL)]).all()
    assert any(f"SD ttt liability has no interval, as {cause}" in note.text for note in what_if.notes)
    others = {"segment": "ttt", "coverage": "collision"}
    assert interval(what_if, **others) == interval(filed("auto"), **others)


@pytest.mark.parametrize(
    ("name", "key", "selection"),
    [
        ("auto", "trend.ttt.collision.severity", ("severity_trend", "ttt", "collision")),
        ("auto", "expense.physical_damage.factor", ("expense_factor", "all", "physical_damage")),
        ("gl", "segments.olt.severity_trend.bi", ("severity_trend", "olt", "bi")),
        ("gl", "segments.local_products.frequency_trend", ("frequency_trend", "local_products", "all")),
    ],
)
def test_an_effect_is_that_of_running_the_review_again(name, key, selection):
    value = filed_inputs(name).settings.by_key[key]
    down, up = (
        changed(name, f"{key}={value + step}").headlines()["indicated_change"][0] for step in (-0.01, 0.01)
    )
    keys = dict(zip(("selection", "segment", "loss_type"), selection, strict=True))
    effects = [figure(filed(name), "sensitivity", f"effect_{way}", **keys) for way in ("down", "up")]
    assert effects[0] < -0.001 and effects[1] > 0.001
    assert effects[1] - effects[0] == pytest.approx(up - down, abs=0.0012)  # each headline is rounded
