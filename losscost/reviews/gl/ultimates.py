"""The experience years' indemnity and ALAE as they will finally settle."""

from losscost.formulas import first_of, is_missing, only_if, r0, where
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.alae import ALAE_DEVELOPMENT, BASE, alae_tail, remaining_ratio
from losscost.reviews.gl.development_tables import DEVELOPMENT, to_ultimate
from losscost.reviews.gl.inputs import ALAE, AT_ALAE_LIMIT, BASE_LOSSES, INDEMNITY, LOSSES, TRIANGLES
from losscost.reviews.gl.keys import BASE_INDEMNITY, INCURRED_INDEMNITY, PRODUCTS
from losscost.reviews.gl.scope import by_indication, counted
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.triangle_layout import in_review
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_KEYS = LOSSES.key_names
_ULTIMATE_ALAE = Column("ultimate_alae", "dollars", "ALAE at final settlement.")

ULTIMATES = Table(
    "ultimates",
    "Developed losses. A multistate segment that is built up from its states has their sums.",
    LOSSES.keys,
    (
        INDEMNITY,
        Column("development_factor", "ratio", "To ultimate; for a sum, developed over incurred.", 3),
        Column("developed_indemnity", "dollars", "Basic limit indemnity at final settlement."),
        AT_ALAE_LIMIT,
        Column("base_factor", "ratio", "To ultimate, at that limit.", 3),
        BASE,
        _ULTIMATE_ALAE,
    ),
)
ULTIMATE_ALAE = Table(
    "ultimate_alae",
    "Reported ALAE with what is still to come.",
    LOSSES.keys,
    (
        ALAE,
        Column("remaining_ratio", "ratio", "ALAE to come before the horizon, as a share of the base.", 3),
        Column("additional_alae", "dollars", "The base times that ratio."),
        Column("alae_at_horizon", "dollars", "Reported and additional ALAE."),
        Column("tail_factor", "ratio", "From the horizon to ultimate.", 3),
        _ULTIMATE_ALAE,
    ),
)


@step(
    "development",
    reads=[LOSSES, BASE_LOSSES, DEVELOPMENT, ALAE_DEVELOPMENT],
    writes=[ULTIMATES, ULTIMATE_ALAE],
)
def develop_losses(work: GlWork) -> None:
    """Indemnity is multiplied by its factor to ultimate. ALAE gains a share of ultimate indemnity at the ALAE
    limit, and then any tail. Local products and completed operations are developed apart, state by state, and
    added up."""
    settings, losses = work.settings, work[LOSSES]
    used = counted(settings, losses, "incurred_indemnity")
    if totals := used.where(used.has(loss_type=ALL) | used.has(deductible_basis=ALL)):
        raise work.error(totals, "losses are by loss type and deductible basis. Remove the total.")
    parts = used.where(by_indication(used).has(segment=PRODUCTS)).without(region=MULTISTATE)
    shown = losses.where(in_review(settings, losses), accident_year=settings.years)
    sheet = work.sheet(
        ULTIMATES, shown.distinct(*_KEYS), parts.distinct(*_KEYS), by_indication(parts).distinct(*_KEYS)
    )
    members = by_indication(sheet.where(sheet.find(parts) >= 0))
    is_sum = sheet.group(members, *_KEYS).count() > 0
    own, sums = sheet.where(~is_sum), sheet.where(is_sum)
    states = sums.group(members, *_KEYS)

    own["incurred_indemnity"] = own.lookup(losses, "incurred_indemnity")
    _develop_indemnity(work, own)
    own["indemnity_at_alae_limit"] = own.lookup(work[BASE_LOSSES], "indemnity_at_alae_limit")
    has_base = ~is_missing(own["indemnity_at_alae_limit"])
    own["base_factor"] = only_if(has_base, to_ultimate(work, own, BASE_INDEMNITY))
    own["base_indemnity"] = own["indemnity_at_alae_limit"] * own["base_factor"]
    alae = _develop_alae(work, own, sheet)
    own["ultimate_alae"] = own.lookup(alae, "ultimate_alae")
    _require_ultimates(work, own.where(own.find(used) >= 0))

    sums["incurred_indemnity"] = states.sum(members["incurred_indemnity"])
    added = sums.where(~sheet.is_given("development_factor")[sums.positions])
    selected = sums.where(sheet.is_given("development_factor")[sums.positions])
    added["developed_indemnity"] = added.group(members, *_KEYS).sum(members["developed_indemnity"])
    selected["developed_indemnity"] = selected["incurred_indemnity"] * selected["development_factor"]
    added["development_factor"] = added["developed_indemnity"] / added["incurred_indemnity"]
    sums["ultimate_alae"] = only_if(~sums.has(loss_type="med_pay"), states.sum(members["ultimate_alae"]))


def _develop_indemnity(work: GlWork, rows: Rows) -> None:
    given = rows.sheet.is_given("developed_indemnity")[rows.positions]
    factor = to_ultimate(work, rows, INCURRED_INDEMNITY)
    # Where the developed amount is given, the factor shown is the one that it implies.
    rows["development_factor"] = where(
        given, rows["developed_indemnity"] / rows["incurred_indemnity"], factor
    )
    incurred = rows["incurred_indemnity"]
    developed = incurred * where(given, factor, rows["development_factor"])
    rows["developed_indemnity"] = first_of(developed, only_if(incurred.values == 0, 0.0))


def _develop_alae(work: GlWork, own: Rows, ultimates: Sheet) -> Sheet:
    losses = work[LOSSES]
    reported = own.where(~is_missing(own.lookup(losses, "incurred_alae"))).without(loss_type="med_pay")
    alae = work.sheet(ULTIMATE_ALAE, reported.distinct(*_KEYS), given_rows=True)
    alae["incurred_alae"] = alae.lookup(losses, "incurred_alae")
    alae["remaining_ratio"] = remaining_ratio(work, alae)
    nothing = only_if(alae.lookup(ultimates, "incurred_indemnity").values == 0, 0.0)
    base = first_of(alae.lookup(ultimates, "base_indemnity"), nothing)
    none_to_come = only_if((base.values == 0) | (alae.key("remaining_ratio") == 0), 0.0)
    alae["additional_alae"] = first_of(r0(base * alae["remaining_ratio"]), none_to_come)
    alae["alae_at_horizon"] = alae["incurred_alae"] + alae["additional_alae"]
    alae["tail_factor"] = alae_tail(work, alae)
    ultimate = r0(alae["alae_at_horizon"] * alae["tail_factor"])
    alae["ultimate_alae"] = first_of(ultimate, only_if(alae.key("alae_at_horizon") == 0, 0.0))
    return alae


def _require_ultimates(work: GlWork, rows: Rows) -> None:
    """Losses that are reported must not drop out of the indication for want of a factor."""
    losses = work[LOSSES]
    no_indemnity = is_missing(rows["developed_indemnity"])
    no_alae = is_missing(rows["ultimate_alae"]) & ~rows.has(loss_type="med_pay")

    def refuse(lacking: Rows, cause: str) -> None:
        if lacking:
            raise work.error(losses.where(losses.find(lacking) >= 0), cause)

    def no_triangle(measure: str) -> str:
        return (
            f"there is no multistate {measure} triangle to develop these losses. Add it to {TRIANGLES.path}, "
            "or give its figures in given/development.csv."
        )

    refuse(
        rows.where(no_indemnity & ~is_missing(rows["incurred_indemnity"])), no_triangle(INCURRED_INDEMNITY)
    )
    undeveloped = rows.where(no_alae & ~is_missing(rows.lookup(losses, "incurred_alae")))
    refuse(
        undeveloped.where(is_missing(undeveloped["base_indemnity"])),
        f"the ALAE has no base. Add {BASE_LOSSES.path} and {BASE_INDEMNITY} triangles, or put base_indemnity "
        "or ultimate_alae in given/ultimates.csv.",
    )
    refuse(undeveloped, no_triangle("incurred_alae"))
    for what, mask in (("indemnity", no_indemnity), ("ALAE", no_alae)):
        for region, segment in rows.where(mask).distinct("region", "segment").to_numpy():
            work.warn(f"{LOSSES.path}: some {what} of {region} {segment} is empty, and counts as nothing.")
