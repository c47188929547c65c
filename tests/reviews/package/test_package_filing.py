from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.errors import InputError
from losscost.formulas.terms import Call, Cell, Constant, Setting, TermList
from tests.formulas.evaluate import evaluate
from tests.reviews.filings import (
    assert_same_results,
    changed,
    figure,
    filed,
    filed_inputs,
    reconciled,
    shuffled,
)

LIABILITY = ["olt", "mc", "products", "local_products"]


def change(calculation, coverage, level):
    keys = {"coverage": coverage, "variable": "type_of_policy", "level": level}
    return figure(calculation, "relativities", "indicated_change", **keys)


def package(calculation, column, type_of_policy, part):
    return figure(calculation, "package_factors", column, type_of_policy=type_of_policy, part=part)


def implicit(calculation, column, type_of_policy, coverage):
    return figure(calculation, "implicit_factors", column, type_of_policy=type_of_policy, coverage=coverage)


def with_factor(coverage, type_of_policy, factor, **others):
    def edited(frame):
        frame.loc[(frame["coverage"] == coverage) & (frame["type_of_policy"] == type_of_policy), "factor"] = (
            factor
        )
        return frame

    return changed("package", current_implicit_factors=edited, **others)


def without(query):
    return lambda frame: frame.query(f"not ({query})")


def test_the_filing_is_reproduced(tmp_path):
    outcome = reconciled("package", tmp_path)
    assert outcome.misses == []
    assert outcome.total.total() == 1677 and outcome.total["exact"] >= 1610
    assert filed("package").headlines().round(3).to_numpy().tolist() == [["SD", -0.013, -0.013]]
    assert filed("package").failures == {} and filed("package").notes == []


def test_the_filings_worked_examples():
    sd = filed("package")
    groups = (
        sd["cell_credibility_groups"].frame().set_index("group").loc[["monoline", "premises", "operations"]]
    )
    assert groups["cells"].tolist() == [14, 24, 24]
    assert groups["complement"].round(4).tolist() == [1.4798, 1.1171, 0.9620]
    keys = {"coverage": "special_causes", "type_of_policy": "10", "class_group": "01"}
    assert figure(sd, "relativity_cells", "weighted_experience_ratio", **keys) == 1.828
    assert [change(sd, coverage, "31") for coverage in ("group_1", "olt", "group_2")] == [
        -0.037,
        0.072,
        -0.016,
    ]
    assert round(implicit(sd, "indicated_change", "34", "products"), 5) == 0.06788
    capped = [
        package(sd, "capped_factor", *key)
        for key in (("32", "property"), ("33", "property"), ("34", "liability"))
    ]
    assert np.round(capped, 4).tolist() == [0.8963, 0.9114, 0.9859]
    assert figure(
        sd, "cap_rounds", "left_over", round=0, type_of_policy="31", part="liability"
    ) == pytest.approx(26_498, abs=1)
    assert implicit(sd, "selected_factor", "31", "group_1") == 0.874


def test_without_the_statewide_factors_they_are_averaged():
    calculation = changed(
        "package", current_package_factors=without("type_of_policy == 'all' or part == 'all'")
    )
    assert [package(calculation, "current_factor", "all", part) for part in ("property", "liability")] == [
        0.855,
        0.974,
    ]
    assert round(package(calculation, "selected_change", "all", "all"), 3) == -0.015


def test_inland_marine_is_fitted_when_it_is_not_given():
    calculation = changed("package", given={"relativities": without("coverage == 'inland_marine'")})
    fitted = calculation["relativities"].where(coverage="inland_marine", variable="type_of_policy")
    assert dict(zip(fitted.key("level"), fitted.key("formula_relativity").round(3), strict=True)) == {
        "10": 0.746,
        "3X": 1.386,
    }
    assert change(calculation, "inland_marine", "3X") == 0.360
    assert implicit(calculation, "indicated_change", "35", "inland_marine") == pytest.approx(0.360)


def test_a_factor_at_a_limit_joins_monoline():
    fire, wind = with_factor("group_1", "31", 0.510), with_factor("group_2", "33", 0.520)
    assert [change(fire, "group_1", level) for level in ("31", "33", "34")] == [-0.020, -0.011, 0.014]
    assert [change(wind, "group_2", level) for level in ("31", "33", "34")] == [0.025, -0.038, 0.028]
    assert implicit(fire, "indicated_factor", "31", "group_1") == pytest.approx(0.5, abs=1e-12)
    assert [implicit(fire, "capped", level, "group_1") for level in ("31", "32")] == ["true", "false"]
    held = fire["relativities"].frame().query("coverage == 'group_1'").set_index("level")
    assert (
        held.loc["31", ["formula_relativity", "credibility"]].isna().all()
        and held.loc["31", "capped"] == "true"
    )
    assert held.loc["31", "weighted_relativity"] == pytest.approx(
        held.loc["10", "weighted_relativity"] / 1.02
    )
    assert fire.failures == wind.failures == {}


def test_local_products_is_limited_but_not_refitted():
    calculation = with_factor("local_products", "36", 0.51)
    assert implicit(calculation, "indicated_factor", "36", "local_products") == pytest.approx(0.5)
    assert [change(calculation, "local_products", level) for level in ("34", "36")] == [0.019, -0.020]


def test_the_credibility_constant_is_estimated_from_the_years():
    losses = {"01": (80, 120), "02": (40, 60), "03": (280, 320), "04": (90, 110)}
    years = pd.DataFrame(
        [
            (group, 2018 + n, 200 if group == "03" else 100, pair[n])
            for group, pair in losses.items()
            for n in (0, 1)
        ],
        columns=["class_group", "accident_year", "aggregate_loss_cost", "losses"],
    ).assign(region="SD", coverage="special_causes", type_of_policy="10", territory="all")
    calculation = changed("package", given={"credibility_constants": None}, cell_years=years)
    assert figure(
        calculation, "cell_credibility_groups", "credibility_constant", group="monoline"
    ) == pytest.approx(22.5)
    keys = {"coverage": "special_causes", "type_of_policy": "36", "class_group": "01"}
    assert figure(calculation, "relativity_cells", "cell_credibility", **keys) == 3 / 24


def test_liability_is_taken_from_other_reviews():
    lent = {f"gl_{name}": filed("gl")[name].frame() for name in ("cells", "relativities")}
    lent["ilf_table_changes"] = filed("ilf")["table_changes"].frame()
    calculation = changed(
        "package",
        'gl_review="gl"',
        cells=without(f"coverage in {LIABILITY}"),
        given={"relativities": without("coverage == 'local_products'"), "increased_limit_factors": None},
        **lent,
    )
    assert calculation.notes == [] and calculation.failures == {}
    own, theirs = (
        c["implicit_factors"].frame().query("type_of_policy != 'all'")
        for c in (filed("package"), calculation)
    )
    moved = (own["indicated_change"] - theirs["indicated_change"]).abs()
    assert set(own["coverage"][moved > 0]) == {"products"} and moved.max() < 0.0011
    average = figure(filed("ilf"), "table_changes", "current_average_factor", ilf_table="all")
    basic = (
        lent["gl_cells"]
        .query("segment == 'olt' and type_of_policy == '31'")["latest_aggregate_loss_cost"]
        .sum()
    )
    assert implicit(calculation, "aggregate_loss_cost", "31", "olt") == round(basic * average)


def test_a_states_products_volume_is_shared_as_the_multistate_cells_are():
    summary = filed("gl")["change_summary"].frame()
    calculation = changed(
        "package", package_volumes=without("coverage == 'products'"), gl_change_summary=summary
    )
    cells = filed_inputs("package").tables["cells"].query("coverage == 'products'")
    by_type = cells.groupby("type_of_policy")["latest_aggregate_loss_cost"].sum()
    assert implicit(calculation, "aggregate_loss_cost", "37", "products") == round(
        328_408 * by_type["37"] / by_type.sum()
    )


def test_row_order_does_not_matter():
    assert_same_results(shuffled("package"), filed("package"))


def in_two_states(seed):
    """The filing's tables, and again for ZZ with other experience and factors."""
    rng, tables = np.random.default_rng(seed), {}
    for name, frame in filed_inputs("package").tables.items():
        place = "region" if "region" in frame else "state"
        other = frame[frame[place] == "SD"].assign(**{place: "ZZ"})
        for column in {"experience_ratio", "latest_aggregate_loss_cost"} & set(other):
            other[column] *= rng.lognormal(0, 1, len(other))
        if name == "current_implicit_factors":
            other["factor"] = (other["factor"] * rng.uniform(0.6, 1.4, len(other))).clip(0.5, 1.5).round(3)
        tables[name] = pd.concat([frame, other], ignore_index=True)
    return tables


def test_a_state_gets_the_same_answer_alone_or_with_others():
    both, alone = (
        changed("package", f"states={states}", **in_two_states(1)) for states in (["ZZ", "SD"], ["ZZ"])
    )
    for table in ("implicit_factors", "package_factors"):
        for state, single in (("SD", filed("package")), ("ZZ", alone)):
            rows = both[table].frame()[both[table].has(state=state)].reset_index(drop=True)
            pd.testing.assert_frame_equal(rows, single[table].frame(), check_exact=True)


def looped_offset(parts, cap):
    """The cap and its offset for one state, by plain loops."""
    own = {(row["type_of_policy"], row["part"]): row for row in parts.to_dict("records")}
    factors = {key: min(row["indicated_factor"], cap) for key, row in own.items()}
    pools = {"property": 0.0, "liability": 0.0}
    for (code, part), row in own.items():
        lost, other = (
            max(row["indicated_factor"] - cap, 0) * row["monoline_loss_cost"],
            (code, *set(pools) - {part}),
        )
        taken = min(lost, (cap - factors[other]) * own[other]["monoline_loss_cost"])
        factors[other] += taken / own[other]["monoline_loss_cost"]
        pools[part] += lost - taken
    for part, pool in pools.items():
        while pool > 1e-6:
            room = {k: f * own[k]["monoline_loss_cost"] - own[k]["fixed_revenue"] for k, f in factors.items()}
            room = {k: v for k, v in room.items() if k[1] == part and factors[k] < cap - 1e-12 and v > 0}
            offered, pool = pool, 0.0
            for key, share in room.items():
                raised = factors[key] + offered * share / sum(room.values()) / own[key]["monoline_loss_cost"]
                factors[key], pool = (
                    min(raised, cap),
                    pool + max(raised - cap, 0) * own[key]["monoline_loss_cost"],
                )
    return list(factors.values())


@settings(derandomize=True, max_examples=6, deadline=None)
@given(st.integers(0, 1000), st.sampled_from([0.7, 0.9, 0.95, 1.0]))
def test_factors_keep_their_limits_and_their_revenue(seed, cap):
    calculation = changed(
        "package", 'states=["ZZ"]', f"limits.maximum_package_factor={cap}", **in_two_states(seed)
    )
    assert calculation.failures == {}
    parts = calculation["package_factors"].frame().query("type_of_policy != 'all' and part != 'all'")
    assert parts["capped_factor"].tolist() == pytest.approx(looped_offset(parts, cap))
    each = calculation["implicit_factors"].frame().query("type_of_policy != 'all'")
    assert each[["indicated_factor", "capped_factor"]].stack().between(0.5 - 1e-9, 1.5 + 1e-9).all()


def recalculated(calculation, selections):
    """What a spreadsheet would make of the formulas after some settings were typed over."""

    def settled(term):
        if isinstance(term, Cell):
            return Constant(cell(term.table, term.row, term.column))
        if isinstance(term, Setting):
            return Constant(selections.get(term.key, term.value))
        if isinstance(term, TermList):
            return TermList(tuple(map(settled, term.terms)))
        return Call(term.name, tuple(map(settled, term.arguments))) if isinstance(term, Call) else term

    @cache
    def cell(table, row, column):
        sheet = calculation[table]
        term = None if (row, column) in sheet.given else sheet.term(row, column)
        return sheet.data[column].item(row) if term is None else evaluate(settled(term))

    return cell


@pytest.mark.parametrize(
    "selections",
    [
        {},
        {"limits.maximum_package_factor": 0.93},
        {"limits.maximum_package_factor": 0.8, "credibility.group_2.type_of_policy": 9e6},
        {
            "credibility.olt.type_of_policy": 9000,
            "credibility.group_1.type_of_policy": 4e7,
            "differentials.products.34": 1.2,
        },
    ],
)
def test_the_formulas_follow_a_changed_selection(selections):
    cell = recalculated(filed("package"), selections)
    rerun = changed("package", *(f"{key}={value}" for key, value in selections.items()))
    for table, column in (("package_factors", "selected_change"), ("implicit_factors", "capped_factor")):
        found = [cell(table, row, column) for row in range(len(rerun[table]))]
        assert found == pytest.approx(rerun[table].key(column).tolist())


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"cells": without("type_of_policy == '10' and region == 'SD'")}, "no monoline experience"),
        ({"cells": without("coverage == 'group_2'")}, "no experience in group_2"),
        ({"cells": without("type_of_policy == '35'"), "package_volumes": None}, "where it has no volume: 35"),
        ({"cells": without("type_of_policy != '10'")}, "keeps its liability factors"),
        ({"cells": lambda cells: cells.assign(experience_ratio=0.0, occurrences=0)}, "has no losses"),
        (
            {"cells": lambda cells: cells.assign(latest_aggregate_loss_cost=-1.0), "package_volumes": None},
            "no volume",
        ),
        ({"given": {"credibility_constants": None}}, "least credibility"),
        (
            {
                "cells": without(f"coverage in {LIABILITY}"),
                "given": {"relativities": without(f"coverage in {LIABILITY}")},
            },
            "Set gl_review",
        ),
    ],
)
def test_thin_data_gives_an_answer_and_says_so(changes, said):
    calculation = changed("package", **changes)
    assert any(said in note.text for note in calculation.notes)
    assert calculation.failures == {}
    assert np.isfinite(calculation["package_factors"].key("selected_change")).all()
    assert np.isfinite(calculation["implicit_factors"].key("capped_factor")).all()


@pytest.mark.parametrize(
    ("overrides", "changes", "message"),
    [
        ([], {"cells": None}, "the review has no experience"),
        ([], {"current_package_factors": without("type_of_policy == '31'")}, "has no property factor"),
        ([], {"cells": lambda cells: cells.replace("3X", "34")}, "all packages in one cell"),
        ([], {"cells": lambda cells: cells.assign(occurrences=np.nan)}, "needs its occurrences"),
        (['states=["SD", "ND"]'], {}, "ND has no factors"),
        (['special_causes.groups.operations=["36"]'], {}, "no group with the type of policy 37"),
        (["credibility.mc={type_of_policy=1}"], {}, "credibility.mc.class_group is missing"),
        (["differentials.products.39=1.1"], {}, "unknown setting"),
    ],
)
def test_bad_input_is_named(overrides, changes, message):
    with pytest.raises(InputError, match=message):
        changed("package", *overrides, **changes).finish()
