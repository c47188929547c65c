"""Link ratio development of premium, indemnity, payments, counts and the ALAE tail."""

import numpy as np
import pandas as pd

from losscost.formulas import Formula, first_of, is_missing, only_if, r3, where
from losscost.methods.bondy import bondy_ratio, bondy_tail
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.methods.development import link_ratio
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.development_notes import note_thin_triangles
from losscost.reviews.gl.development_tables import DEVELOPMENT, LINK_RATIOS
from losscost.reviews.gl.inputs import DEVELOPMENT_CONSTANTS, TRIANGLES
from losscost.reviews.gl.keys import BASE_INDEMNITY, INCURRED_ALAE, INCURRED_INDEMNITY, PREMIUM
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.triangle_layout import (
    AVERAGED_YEARS,
    SERIES,
    each_age,
    each_year,
    in_review,
    latest_linked_year,
    triangle_reach,
    valued_cells,
)
from losscost.reviews.rows import Rows, cross
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step

_LINK = (*SERIES, "age")


@step("development", reads=[TRIANGLES, DEVELOPMENT_CONSTANTS], writes=[LINK_RATIOS, DEVELOPMENT])
def develop_triangles(work: GlWork) -> None:
    """Recent years are incomplete. Each link is the mean of the latest five years' growth without the highest
    and the lowest; the modified Bondy method fills in for a year with no ratio, and gives the tail. A state's
    links are weighted with the multistate ones by its volume, and their product is the factor to ultimate."""
    cells = valued_cells(work, max(AVERAGED_YEARS, work.settings.development.credibility_years) + 1)
    chains = _chains(work, triangle_reach(work))
    own = each_age(chains, chains["first_age"], chains["last_age"])
    weighted = _weighted_rows(work, own)
    links = work.sheet(LINK_RATIOS, each_year(work.settings, own[own["age"] < own["last_age"]]))
    sheet = work.sheet(DEVELOPMENT, own, weighted, given_rows=True)

    links["value"] = first_of(links.lookup(cells, "value"), 0.0)
    later = links.lookup(cells, "value", age=links.key("age") + 12)
    links["next_value"] = first_of(later, 0.0)
    links["link_ratio"] = _rounded(links, link_ratio(links["value"], links["next_value"]))
    if ragged := links.where(is_missing(later) & (links.key("value") > 0)):
        work.warn(
            f"{TRIANGLES.path}: a year stops short of evaluation_date (first {ragged.names()[0]}). An absent "
            "cell counts as 0, so its losses seem to vanish. Add the later ages, or mend evaluation_date."
        )

    chained = _among(sheet, own)
    is_link = ~is_missing(chained.lookup(chained, "age", age=chained.key("age") + 12))
    linked, tails = chained.where(is_link), chained.where(~is_link)
    _average_links(work, linked, links)
    before_last, last = _two_before(tails, linked)
    # A short history's last link is one year's ratio at a young age, too noisy to raise to a power above 1.
    decay = work.setting("development.bondy_max_decay")
    short = set(map(tuple, chains.loc[chains["first_year"] > 0, list(SERIES)].to_numpy()))
    is_short = np.array([series in short for series in zip(*map(tails.key, SERIES), strict=True)], dtype=bool)
    tail = r3(bondy_tail(before_last, last, where(is_short, np.minimum(decay, 0.5), decay)))
    tails["link_ratio"] = only_if(~_only_given(tails, links), where(tails.has(measure=PREMIUM), 1.0, tail))
    chained["own_to_ultimate"] = r3(_onward(chained, chained, "link_ratio"))

    multistate = chained.where(region=MULTISTATE)
    multistate["factor_to_ultimate"] = multistate["own_to_ultimate"]
    _weigh_states(work, _among(sheet, weighted), cells, linked, tails)
    note_thin_triangles(work, chains, linked, links)


def _chains(work: GlWork, reach: pd.DataFrame) -> pd.DataFrame:
    """Each triangle to develop, with its first and last age. Given links may extend it, or be all of it."""
    rules, given = work.settings.development, work.given(DEVELOPMENT)
    selected = ~is_missing(given["link_ratio"]) | ~is_missing(given["best_3_of_5"])
    extended = given.where(selected & in_review(work.settings, given)).distinct(*_LINK)
    extended = extended.rename(columns={"age": "last_age"}).assign(first_year=0)
    chains = pd.concat([reach, extended]).astype({"last_age": np.int64, "first_year": np.int64})
    chains = chains.groupby(list(SERIES), as_index=False).max()

    alae = chains["measure"] == INCURRED_ALAE
    chains["first_age"] = np.where(alae, rules.alae_horizon, FIRST_AGE)
    last_age = np.maximum(chains["last_age"], chains["first_age"])
    chains["last_age"] = np.where(chains["measure"] == PREMIUM, rules.premium_mature_age, last_age)
    has_tail = (chains["region"] == MULTISTATE) & chains["segment"].isin(rules.alae_tail)
    return chains[~alae | (has_tail & (chains["deductible_basis"] == "full"))]


def _weighted_rows(work: GlWork, own: pd.DataFrame) -> pd.DataFrame:
    """Each state at every age of the multistate triangles that have credibility constants."""
    kinds = ["segment", "loss_type", "measure"]
    constants = work[DEVELOPMENT_CONSTANTS].where(measure=(INCURRED_INDEMNITY, PREMIUM)).distinct(*kinds)
    base = constants[constants["measure"] == INCURRED_INDEMNITY].assign(measure=BASE_INDEMNITY)
    rows = own[own["deductible_basis"] != "deductible"].merge(pd.concat([constants, base]), on=kinds)
    multistate = rows["region"] == MULTISTATE
    states = pd.concat([rows[~multistate], cross(rows.loc[multistate, kinds], region=work.settings.states)])
    states = states[["region", *kinds]].drop_duplicates()
    return states.merge(rows[multistate].drop(columns="region"), on=kinds)


def _among(sheet: Sheet, layout: pd.DataFrame) -> Rows:
    wanted = set(zip(*(layout[name].tolist() for name in _LINK), strict=True))
    keys = zip(*(sheet.key(name).tolist() for name in _LINK), strict=True)
    return sheet.where(np.array([key in wanted for key in keys], dtype=bool))


def _rounded(rows: Rows, ratio: Formula | np.ndarray) -> Formula:
    """The ratios of the ALAE tail feed one another unrounded."""
    return where(rows.has(measure=INCURRED_ALAE), ratio, r3(ratio))


def _only_given(rows: Rows, links: Rows) -> np.ndarray:
    """A given link with no ratios behind it masks nothing, so nothing is computed in its place."""
    given = rows.sheet.is_given("link_ratio")[rows.positions]
    return np.asarray(given & (rows.group(links, *SERIES).count(links["link_ratio"]) == 0))


def _two_before(rows: Rows, linked: Rows) -> tuple[Formula, Formula]:
    def earlier(months: int) -> Formula:
        place = rows.labelled(age=rows.key("age") - months)
        selected = linked.sheet.is_given("link_ratio") | linked.sheet.is_given("best_3_of_5")
        unrounded = rows.has(measure=INCURRED_ALAE) & ~np.append(selected, False)[place.find(linked)]
        return where(unrounded, place.lookup(linked, "average"), place.lookup(linked, "link_ratio"))

    return earlier(24), earlier(12)


def _average_links(work: GlWork, linked: Rows, links: Sheet) -> None:
    latest = latest_linked_year(work.settings, linked.key("age"))
    last_three = linked.group(links, *_LINK).having("accident_year", np.greater, latest - 3)
    linked["three_year_mean"] = r3(last_three.mean(links["link_ratio"]))

    # From the youngest age up, since a link's Bondy ratio rests on the two links before it.
    for age in np.unique(linked.key("age")).tolist():
        rows, years = linked.where(linked.key("age") == age), links.where(links.key("age") == age)
        window = rows.group(years, *SERIES)
        stand_in = first_of(_rounded(rows, bondy_ratio(*_two_before(rows, linked))), 1.0)
        rows["bondy_ratio"] = only_if(~window.complete(years["link_ratio"]), stand_in)
        years["ratio_used"] = first_of(years["link_ratio"], years.lookup(rows, "bondy_ratio"))
        used = years["ratio_used"]
        average = where(window.count() == AVERAGED_YEARS, window.trimmed_mean(used), window.mean(used))
        rows["average"] = only_if(~_only_given(rows, years), first_of(average, rows["bondy_ratio"]))
        rows["best_3_of_5"] = r3(rows["average"])
        rows["link_ratio"] = rows["best_3_of_5"]


def _onward(rows: Rows, source: Rows, column: str) -> Formula:
    """The product of a column from each row's age on."""
    return (
        rows.group(source, *SERIES).having("age", np.greater_equal, rows.key("age")).product(source[column])
    )


def _weigh_states(work: GlWork, states: Rows, cells: Rows, linked: Rows, tails: Rows) -> None:
    rows = states.where(states.labelled(region=MULTISTATE).find(linked) >= 0)
    latest = latest_linked_year(work.settings, rows.key("age"))
    years = rows.group(cells, *_LINK).having("accident_year", np.less_equal, latest)
    years = years.having("accident_year", np.greater, latest - work.settings.development.credibility_years)
    rows["state_volume"] = years.sum(cells["value"])

    measure = np.where(rows.has(measure=BASE_INDEMNITY), INCURRED_INDEMNITY, rows.key("measure"))
    constant = rows.lookup(work[DEVELOPMENT_CONSTANTS], "constant", measure=measure)
    own, multistate = rows.lookup(linked, "link_ratio"), rows.lookup(linked, "link_ratio", region=MULTISTATE)
    credibility = buhlmann_credibility(rows["state_volume"], constant)
    rows["credibility"] = where(is_missing(own) | is_missing(constant), 0.0, credibility)
    weighted = r3(credibility_weighted(rows["credibility"], own, multistate))
    rows["weighted_link_ratio"] = first_of(weighted, multistate)

    tail = states.labelled(region=MULTISTATE).group(tails, *SERIES).product(tails["factor_to_ultimate"])
    states["factor_to_ultimate"] = r3(tail * _onward(states, rows, "weighted_link_ratio"))
