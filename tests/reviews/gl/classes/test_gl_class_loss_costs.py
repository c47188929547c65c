import numpy as np
import pandas as pd
import pytest

from losscost.errors import InputError
from losscost.reviews.gl import classes
from tests.formulas.evaluate import evaluate
from tests.reviews.filings import changed, figure, filed
from tests.reviews.gl.classes.gl_books import P, W, X, book, rows, tables, warnings

CLASS_TABLES = [table for step in classes.STEPS for table in step.writes]


def test_the_filings_worked_classes():
    def premises(column, code):
        return figure(filed("gl"), "premises_loss_costs", column, segment="olt", class_code=code)

    base = rows(filed("gl"), "base_loss_costs", segment="olt", class_group="03").iloc[0]
    assert (base["current_base_loss_cost"], round(base["proposed_base_loss_cost"], 5)) == (0.366, 0.41472)
    assert (
        figure(filed("gl"), "base_loss_costs", "current_base_loss_cost", segment="mc", class_group="36")
        == 0.034
    )
    assert premises("proposed_loss_cost", "10026") == 0.51
    assert (premises("capped_loss_cost", "61224"), premises("proposed_loss_cost", "61224")) == (26.0, 23.4)
    index = rows(filed("gl"), "class_credibility", class_code="10140").iloc[0]
    assert index[["credibility", "formula_ratio", "class_index"]].tolist() == [0.1355, 1.052, 1.079]
    assert (
        round(figure(filed("gl"), "class_group_credibility", "complement_ratio", class_group="03"), 5)
        == 1.00735
    )
    priced = rows(filed("gl"), "products_loss_costs", region="multistate", class_code="10140").iloc[0]
    assert priced[["change_factor", "proposed_loss_cost"]].tolist() == [1.024, 0.022]
    assert filed("gl").headlines().to_numpy().tolist() == [["SD", 0.039, 0.036]]


def test_equal_shares_stand_in_for_the_class_mix():
    solved = rows(changed("gl", given={"build_back": None}), "class_limits").set_index("segment")[
        "build_back"
    ]
    assert solved.to_dict() == {"mc": 0.994, "olt": 1.0, "products": 0.998, "local_products": 1.0}


def test_bases_come_from_the_class_mix():
    mix = tables()["classes"].merge(tables()["class_plan"]).merge(tables()["current_loss_costs"])
    mix = mix.query("region == 'NY' and segment == 'olt' and class_group == '03' and territory == '002'")
    wanted = round(mix[W].sum() / (mix[W] * mix["differential"] / mix["loss_cost"]).sum(), 3)
    keys = {"state": "NY", "segment": "olt", "class_group": "03", "territory": "002"}
    assert figure(book(), "base_loss_costs", "current_base_loss_cost", **keys) == wanted


def test_variances_come_from_the_years():
    years = (
        tables()["class_years"]
        .merge(tables()["class_plan"])
        .query("segment == 'products' and class_group == '04'")
    )
    sums = years.groupby("class_code")[[P, "losses"]].sum()
    ratios, shares = sums["losses"] / sums[P], sums[P] / sums[P].sum()
    within = (years[P] * (years["losses"] / years[P] - years["class_code"].map(ratios)) ** 2).sum() / (6 * 4)
    squares = (sums[P] * (ratios - shares @ ratios) ** 2).sum()
    between = max((squares - 5 * within) / ((shares * (1 - shares)).sum() * sums[P].sum()), 0.001)
    calculation = book("classes.minimum_between_variance=0.001")
    found = rows(calculation, "class_group_credibility", segment="products", class_group="04").iloc[0]
    assert found[["classes", "within_variance", "between_variance"]].tolist() == pytest.approx(
        [6, within, between]
    )
    idle = rows(calculation, "class_credibility", segment="products", class_code="10400").iloc[0]
    assert idle[["credibility", "class_index"]].tolist() == [0, 1]


@pytest.mark.parametrize("change", [-0.3, 0.0, 0.12, 0.6])
def test_a_selected_change_is_achieved_within_the_caps(change):
    places = [("NY", "mc"), ("NY", "olt"), ("NY", "local_products"), ("multistate", "products")]
    entries = ", ".join(f'{{region="{r}", segment="{s}", change={change}}}' for r, s in places)
    calculation = book(f"classes.selections=[{entries}]")
    for region, segment in places:
        table, place = ("premises", "state") if segment in ("mc", "olt") else ("products", "region")
        priced = rows(calculation, f"{table}_loss_costs", segment=segment, **{place: region})
        assert priced["change"].between(-0.2 + min(change, 0) - 1e-9, 0.25 + max(change, 0) + 1e-9).all()
        assert np.average(priced["change"], weights=priced["weight"]) == pytest.approx(change, abs=0.006)
        assert (
            (priced["cap_flag"] != "") == (priced["capped_loss_cost"] != priced["uncapped_loss_cost"])
        ).all()
    products = rows(calculation, "products_loss_costs", segment="products")
    assert products.groupby("class_code")["proposed_loss_cost"].nunique().eq(1).all()


def test_changes_after_capping_are_means_over_the_class_mix():
    calculation = book('classes.adjustments=[{state="ZZ", segment="olt", class_codes=["10301"], factor=0.5}]')
    priced = rows(calculation, "premises_loss_costs", state="ZZ", segment="olt")
    for keys, own in (
        ({"class_group": "03", "territory": "all"}, priced.query("class_group == '03'")),
        ({"class_group": "all", "territory": "002"}, priced.query("territory == '002'")),
        ({"class_group": "all", "territory": "all"}, priced),
    ):
        found = rows(calculation, "class_group_changes", state="ZZ", segment="olt", **keys).iloc[0]
        for column, cost in (
            ("capped_change", "capped_loss_cost"),
            ("adjusted_change", "proposed_loss_cost"),
        ):
            assert found[column] == round(
                np.average(own[cost] / own["current_loss_cost"], weights=own["weight"]) - 1, 3
            )
    local = {"segment": "local_products", "class_group": "all"}
    overall = figure(calculation, "monoline_changes", "indicated_change", region="ZZ", **local)
    assert figure(calculation, "class_group_changes", "indicated_change", state="ZZ", **local) == overall


def test_exceptions_apply_by_territory_and_then_by_state():
    exceptions = pd.DataFrame(
        [
            ("NY", "all", "mc", "13000", "set", "33", 2.0),
            ("NY", "002", "mc", "13000", "remove", "", np.nan),
            ("NY", "all", "mc", "13001", "set", "39", np.nan),
            ("NY", "all", "mc", "99999", "set", "32", 1.5),
        ],
        columns=["state", "territory", "segment", "class_code", "action", "class_group", "differential"],
    )
    new = pd.DataFrame(
        [{"region": "NY", "segment": "mc", "class_code": "99999", "territory": "001", "loss_cost": 1.0}]
    )
    calculation = book(class_exceptions=exceptions, current_loss_costs=lambda costs: pd.concat([costs, new]))
    found = rows(calculation, "rated_classes", region="NY", class_code=["13000", "13001", "99999"])
    wanted = [["32", "001", "99999", 1.5], ["33", "001", "13000", 2.0]]
    assert found[["class_group", "territory", "class_code", "differential"]].to_numpy().tolist() == wanted
    assert len(rows(calculation, "rated_classes", region="SD", class_code=["13000", "13001"])) == 4


def without(query):
    return lambda frame: frame.query(f"not ({query})")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"class_plan": without("class_code == '13000'")}, "this class is not in manual/classes.csv"),
        ({"class_plan": lambda plan: plan.assign(differential=np.nan)}, "needs a differential"),
        (
            {"class_plan": lambda plan: plan.assign(class_group=plan["class_group"].replace("02", ""))},
            "no index",
        ),
        ({"current_loss_costs": without("region == 'multistate'")}, "none for multistate"),
        ({"class_years": None}, "need their experience by year"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        book(**changes)["change_summary"]


def assert_sound(calculation):
    for table in ("premises_loss_costs", "products_loss_costs"):
        assert (calculation[table].key("proposed_loss_cost") > 0).all()
    assert (
        not rows(calculation, "change_summary")[["selected_change", "adjusted_change"]].isna().any(axis=None)
    )
    assert calculation.headlines().notna().all(axis=None)
    assert [check.function(calculation) for check in classes.CHECKS] == [[], [], []]


@pytest.mark.parametrize(
    ("query", "lack"),
    [
        ("region == 'NY' and segment == 'mc'", "no cells"),
        ("region == 'NY' and type_of_policy == '10'", "no monoline"),
    ],
)
def test_a_segment_that_cannot_be_fitted_keeps_its_loss_costs(query, lack):
    calculation = book(cells=without(query))
    assert_sound(calculation)
    assert (rows(calculation, "premises_loss_costs", state="NY", segment="mc")["change"] == 0).all()
    assert any(f"NY mc has {lack}" in text for text in warnings(calculation))
    pd.testing.assert_frame_equal(
        *(rows(c, "premises_loss_costs", state="SD") for c in (calculation, book()))
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"cells": lambda cells: cells.assign(**{X: 0.0, "occurrences": 0})},
        {"cells": lambda cells: cells.assign(**{W: 0.0}), "classes": None},
        {"cells": lambda cells: cells.assign(**{W: cells[W] - 1e5, X: cells[X] - 0.9})},
        {"cells": lambda cells: cells.sample(frac=0.3, random_state=3)},
        {"cells": without("region == 'ZZ'"), "classes": without("region == 'ZZ'")},
        {
            "cells": lambda cells: cells[:0],
            "classes": lambda mix: mix[:0],
            "class_years": lambda years: years[:0],
        },
        {
            "classes": lambda mix: mix.assign(**{X: 0.0}),
            "class_years": lambda years: years.assign(losses=0.0),
        },
        {"class_years": without("segment == 'products'")},
        {"statewide_indication": lambda rows: rows.assign(indicated_change=np.nan)},
    ],
    ids=[
        "no claims",
        "no latest year",
        "negative",
        "sparse",
        "no state",
        "nothing",
        "no class losses",
        "no years",
        "no indication",
    ],
)
def test_thin_data_gives_an_answer(changes):
    assert_sound(book(**changes))


@pytest.mark.parametrize("calculate", [lambda: filed("gl"), book], ids=["filing", "random"])
def test_each_figure_follows_from_its_formula(calculate):
    calculation = calculate()
    for sheet in map(calculation.__getitem__, CLASS_TABLES):
        for column in (column.name for column in sheet.table.columns if column.is_number):
            for row in range(0, len(sheet), 1 + len(sheet) // 40):
                if (row, column) not in sheet.given and (term := sheet.term(row, column)) is not None:
                    wanted = pytest.approx(sheet.key(column)[row], nan_ok=True, rel=1e-9, abs=1e-9)
                    assert evaluate(term, calculation) == wanted, (sheet.table.name, row, column)
