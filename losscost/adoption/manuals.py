"""The manual that a review's selected figures make."""

from losscost.errors import InputError
from losscost.formulas import Formula, first_of, only_if, r3
from losscost.project import Project
from losscost.results.run_record import RunRecord
from losscost.reviews.calculation import Calculation
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.sheet import Sheet

SAME_KEYS = {
    "auto": {"current_loss_costs": ("loss_costs", "selected_loss_cost")},
    "ilf": {
        "current_occurrence_factors": ("occurrence_factors", "selected_factor"),
        "current_aggregate_factors": ("aggregate_factors", "selected_factor"),
    },
    "package": {
        "current_implicit_factors": ("implicit_factors", "selected_factor"),
        "current_package_factors": ("package_factors", "selected_factor"),
    },
}
"""For each manual table, the result that has its keys, and the column of revised figures."""


def package_review_of(project: Project, review: str) -> str | None:
    """The one package review whose results rest on this general liability review."""
    names = []
    for name in project.review_names():
        try:
            if RunRecord.read(project.results / name).settings.get("gl_review") == review:
                names.append(name)
        except InputError:
            continue
    return names[0] if len(names) == 1 else None


def adopted_manual(calculation: Calculation, package: Calculation | None) -> dict[str, Sheet]:
    """The manual tables that change. A row that the review did not price keeps its figure."""
    revised = {
        name: calculation[name].lookup(calculation[result], column)
        for name, (result, column) in SAME_KEYS.get(calculation.kind.name, {}).items()
    }
    if calculation.kind.name == "gl":
        revised["current_loss_costs"] = _class_loss_costs(calculation)
        if package and len(calculation["implicit_package_factors"]):
            revised["implicit_package_factors"] = _implicit_factors(calculation, package)
    return {name: _with(calculation[name], figures) for name, figures in revised.items()}


def _class_loss_costs(calculation: Calculation) -> Formula:
    manual, premises, products = (
        calculation[name] for name in ("current_loss_costs", "premises_loss_costs", "products_loss_costs")
    )
    in_place = manual.group(premises, "segment", "class_code", "territory", state=manual.key("region"))
    anywhere = manual.group(products, "region", "segment", "class_code")
    return first_of(
        in_place.mean(premises["proposed_loss_cost"]), anywhere.mean(products["proposed_loss_cost"])
    )


def _implicit_factors(calculation: Calculation, package: Calculation) -> Formula:
    """The package review sets these. It has a multistate segment's factor once for each state."""
    manual, selected = calculation["implicit_package_factors"], package["implicit_factors"]
    rows = manual.labelled(state=manual.key("region"), coverage=manual.key("segment"))
    shared = r3(rows.group(selected, "coverage", "type_of_policy").median(selected["selected_factor"]))
    return first_of(rows.lookup(selected, "selected_factor"), only_if(rows.has(region=MULTISTATE), shared))


def _with(manual: Sheet, figures: Formula) -> Sheet:
    column = manual.table.columns[0].name
    return Sheet(manual.table, manual.frame().assign(**{column: first_of(figures, manual[column]).values}))
