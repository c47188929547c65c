import numpy as np
import pandas as pd
import pytest

from losscost.reviews.gl import classes
from tests.reviews.filings import changed, figure, filed
from tests.reviews.gl.classes.gl_books import W, X, book, rows, tables

OLT = {"region": "SD", "segment": "olt"}


def test_the_filings_worked_relativity():
    group = rows(filed("gl"), "relativities", **OLT, variable="class_group", level="03").iloc[0]
    shown = group[["formula_relativity", "credibility", "weighted_relativity", "balanced_relativity"]]
    assert shown.tolist() == pytest.approx([2.443, 0.070, 1.065, 1.071], abs=0.0015)
    assert (
        figure(filed("gl"), "relativities", "credibility", **OLT, variable="type_of_policy", level="10")
        == 0.078
    )
    assert figure(
        filed("gl"), "monoline_changes", "indicated_change", **OLT, class_group="03", territory="all"
    ) == pytest.approx(0.133, abs=5e-4)
    assert (
        figure(filed("gl"), "monoline_changes", "indicated_change", **OLT, class_group="all", territory="all")
        == 0.058
    )
    territory = rows(filed("gl"), "relativities", **OLT, variable="territory").iloc[0]
    assert territory[["formula_relativity", "weighted_relativity", "balanced_relativity"]].tolist() == [
        1,
        1,
        1,
    ]


def looped(cells, order, standards, held=None):
    """Fit, weight and balance by plain loops. `held` maps a type of policy to its limit over its factor."""
    original, work = cells, cells.copy()
    for code, ratio in (held or {}).items():
        own = cells["type_of_policy"] == code
        work.loc[own, W] *= ratio
        work.loc[own, X] /= ratio
        work.loc[own, "type_of_policy"] = "10"
    work["r"] = work[X] / np.average(work[X], weights=work[W])
    found = {v: {k: np.average(g["r"], weights=g[W]) for k, g in work.groupby(v)} for v in order}
    records, moved = work.to_dict("records"), 1
    while moved >= 1e-4:
        moved = 0
        for variable in order:
            for level, old in found[variable].items():
                own = [cell for cell in records if cell[variable] == level]
                below = sum(c[W] * np.prod([found[v][c[v]] for v in order if v != variable]) for c in own)
                found[variable][level] = sum(c[W] * c["r"] for c in own) / below
                moved = max(moved, abs(found[variable][level] - old))
    for variable, standard in zip(order, standards, strict=True):
        for level, count in work.groupby(variable)["occurrences"].sum().items():
            found[variable][level] **= int(min(1, (count / standard) ** 0.5) * 1000) / 1000
    found["type_of_policy"] |= {code: k * found["type_of_policy"]["10"] for code, k in (held or {}).items()}
    scaled = {
        v: pd.Series(found[v]) / np.average(original[v].map(found[v]), weights=original[W]) for v in order
    }
    off = np.average(np.prod([original[v].map(scaled[v]) for v in order], axis=0), weights=original[W])
    names = {"region": "state"}
    return {(names.get(v, v), k): x / off ** (1 / len(order)) for v in order for k, x in scaled[v].items()}


def balanced(calculation, **keys):
    found = rows(calculation, "relativities", **keys)
    return found.set_index(["variable", "level"])["balanced_relativity"].to_dict()


@pytest.mark.parametrize(
    ("segment", "region", "order", "standards"),
    [
        ("mc", "NY", ["class_group", "type_of_policy"], [18000] * 2),
        ("olt", "ZZ", ["territory", "type_of_policy", "class_group"], [18000] * 3),
        ("local_products", "multistate", ["region", "type_of_policy", "class_group"], [5500, 15000, 15000]),
    ],
)
def test_fits_agree_with_plain_loops(segment, region, order, standards):
    cells = tables()["cells"].query("segment == @segment")
    cells = cells if region == "multistate" else cells.query("region == @region")
    assert balanced(book(), region=region, segment=segment) == pytest.approx(looped(cells, order, standards))


def test_a_type_past_a_limit_is_held_and_joins_monoline():
    free = balanced(book(), **OLT)
    ratio = free["type_of_policy", "34"] / free["type_of_policy", "10"]
    current = round(1.6 / ratio, 3)
    factors = pd.DataFrame([{**OLT, "type_of_policy": "34", "factor": current}])
    held = book(implicit_package_factors=factors)
    cells, order = (
        tables()["cells"].query("region == 'SD' and segment == 'olt'"),
        ["territory", "type_of_policy", "class_group"],
    )
    assert balanced(held, **OLT) == pytest.approx(looped(cells, order, [18000] * 3, {"34": 1.5 / current}))
    assert figure(held, "indicated_package_factors", "indicated_factor", **OLT) == pytest.approx(1.5)
    row = rows(held, "relativities", **OLT, variable="type_of_policy", level="34")
    assert row[["formula_relativity", "credibility", "weighted_relativity"]].isna().all(axis=None)


def test_a_states_factor_for_a_multistate_segment_is_only_limited():
    place = {"region": "SD", "segment": "local_products"}
    limited = book(implicit_package_factors=pd.DataFrame([{**place, "type_of_policy": "34", "factor": 3.0}]))
    assert figure(limited, "indicated_package_factors", "indicated_factor", **place) == 1.5
    assert balanced(limited, segment="local_products") == balanced(book(), segment="local_products")


def test_monoline_changes_are_means_over_the_cells_and_take_the_off_level():
    calculation = book('classes.off_level=[{state="NY", segment="local_products", change=0.1}]')
    found = balanced(calculation, segment="local_products")
    cells = tables()["cells"].query("segment == 'local_products'")
    rounded = (
        1.08
        * round(found["type_of_policy", "10"], 3)
        * cells["class_group"].map(lambda g: round(found["class_group", g], 3))
    )
    rounded *= cells["region"].map(lambda state: round(found["state", state], 3))
    for region, off_level in (("SD", 1), ("NY", 1.1), ("multistate", 1)):
        own = (cells["region"] == region) | (region == "multistate")
        wanted = round(np.average(rounded[own], weights=cells[W][own]) * off_level - 1, 3)
        keys = {"region": region, "segment": "local_products", "class_group": "all"}
        assert figure(calculation, "monoline_changes", "indicated_change", **keys) == wanted


def test_without_every_states_cells_local_products_is_fitted_two_ways():
    calculation = changed("gl", given={"relativities": None})
    assert balanced(calculation, segment="local_products")["state", "SD"] == 1
    assert any("lacks some states' cells" in note.text for note in calculation.notes)
    assert calculation.failures == {}


@pytest.mark.parametrize(
    "table", ["relativities", "premises_loss_costs", "products_loss_costs", "change_summary"]
)
def test_a_state_gets_the_same_answer_alone_and_in_any_row_order(table):
    shuffled = {
        name: frame.sample(frac=1, random_state=1) for name, frame in tables().items() if frame is not None
    }
    alone, batch = book(states=["ZZ"], **shuffled), book()
    place = {alone[table].table.key_names[0]: ["ZZ", "multistate"]}
    pd.testing.assert_frame_equal(rows(alone, table, **place), rows(batch, table, **place), check_exact=True)


def test_the_checks_pass():
    calculation = book()
    assert [check.function(calculation) for check in classes.CHECKS] == [[], [], []]
