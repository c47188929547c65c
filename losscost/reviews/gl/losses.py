"""The experience years' losses at future prices, with all adjustment expense."""

from losscost.formulas import first_of, is_missing, only_if, r0, where
from losscost.reviews.common.keys import ACCIDENT_YEAR, DEDUCTIBLE_BASIS, MULTISTATE, REGION
from losscost.reviews.gl.expense import ULAE, ulae_factor
from losscost.reviews.gl.keys import LOSS_TYPE, PREMISES, PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.trend import LOSS_TREND, require_loss_trend
from losscost.reviews.gl.ultimates import ULTIMATES
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_COMPONENT = Column("component", "code", "`indemnity` or `alae`.", levels=("indemnity", "alae"))
_YEAR = ("region", "segment", "accident_year")

TRENDED_LOSSES = Table(
    "trended_losses",
    "Developed and trended losses. Totals add the unrounded amounts.",
    (REGION, SEGMENT, LOSS_TYPE, DEDUCTIBLE_BASIS, _COMPONENT, ACCIDENT_YEAR),
    (
        Column("losses", "dollars", "Incurred indemnity, or ultimate ALAE."),
        Column("development_factor", "ratio", "Of indemnity, to ultimate.", 3),
        Column("ulae_factor", "ratio", "For claims overhead.", 3),
        Column("severity_factor", "ratio", "For the cost of an occurrence.", 3),
        Column("frequency_factor", "ratio", "For their number.", 3),
        Column("unrounded_losses", "dollars", "The product.", 2),
        Column("trended_losses", "dollars", "The same in whole dollars."),
    ),
)


@step("indication", reads=[ULTIMATES, ULAE, LOSS_TREND], writes=[TRENDED_LOSSES])
def develop_and_trend_losses(work: GlWork) -> None:
    """Developed indemnity and ultimate ALAE are loaded for claims overhead, and carried forward by the
    severity and frequency trends of their loss type."""
    ultimates, trend = work[ULTIMATES], work[LOSS_TREND]
    indicated = ultimates.where(
        ultimates.has(segment=PREMISES, region=work.settings.states)
        | ultimates.has(segment=PRODUCTS, region=MULTISTATE)
    )
    layout = []
    for component, column in (("indemnity", "developed_indemnity"), ("alae", "ultimate_alae")):
        present = indicated.where(~is_missing(indicated[column]))
        require_loss_trend(work, present.where(present.key(column) != 0))
        keys = present.distinct(*ULTIMATES.key_names)
        total = keys.assign(loss_type=ALL, component=ALL)
        layout += [keys.assign(component=component), total, total.assign(deductible_basis=ALL)]
    sheet = work.sheet(TRENDED_LOSSES, *layout)

    rows = sheet.without(component=ALL)
    is_alae = rows.has(component="alae")
    alae, incurred = (rows.lookup(ultimates, name) for name in ("ultimate_alae", "incurred_indemnity"))
    rows["losses"] = where(is_alae, alae, incurred)
    rows["development_factor"] = only_if(~is_alae, rows.lookup(ultimates, "development_factor"))
    rows["ulae_factor"] = ulae_factor(work, rows)
    for name in ("severity_factor", "frequency_factor"):
        rows[name] = rows.lookup(trend, name)
    indemnity = first_of(
        rows["losses"] * rows["development_factor"], rows.lookup(ultimates, "developed_indemnity")
    )
    loaded = where(is_alae, rows["losses"], indemnity) * rows["ulae_factor"]
    rows["unrounded_losses"] = first_of(loaded * rows["severity_factor"] * rows["frequency_factor"], 0.0)
    rows["trended_losses"] = r0(rows["unrounded_losses"])

    bases = sheet.where(component=ALL).without(deductible_basis=ALL)
    for totals, parts, by in (
        (bases, rows, ("deductible_basis",)),
        (sheet.where(deductible_basis=ALL), bases, ()),
    ):
        selected = sheet.is_given("trended_losses")[parts.positions]
        amounts = where(selected, parts["trended_losses"], parts["unrounded_losses"])
        totals["unrounded_losses"] = totals.group(parts, *_YEAR, *by).sum(amounts)
        totals["trended_losses"] = r0(totals["unrounded_losses"])
