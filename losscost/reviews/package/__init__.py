"""Commercial package policy modification factors."""

from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.package import cells, checks, factors, implicit, records, relativities
from losscost.reviews.package.factor_tables import PACKAGE_FACTORS
from losscost.reviews.package.settings import PackageSettings
from losscost.reviews.steps import Kind, Summary

KIND = Kind(
    name="package",
    title="Commercial package policy modification factors",
    settings=PackageSettings,
    steps=(
        *records.STEPS,
        cells.estimate_credibility_constants,
        cells.gather_and_weight_cells,
        relativities.fit_relativities,
        implicit.average_limit_factors,
        factors.revise_package_factors,
    ),
    summary=Summary(PACKAGE_FACTORS, {"type_of_policy": "all", "part": "all"}),
    checks=(
        checks.liability_relativities_balance,
        checks.package_factors_are_within_the_cap,
        checks.implicit_factors_average_to_package_factors,
    ),
    record_tables=(*records.MANUAL_TABLES, LEFT_OUT),
)
