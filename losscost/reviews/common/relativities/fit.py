"""Minimum bias, credibility and balance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from losscost.formulas import first_of, is_missing, only_if, r3, stated, where
from losscost.methods import minimum_bias
from losscost.methods.averages import weighted_mean
from losscost.methods.balance import balanced, geometric_weighted, share_off_balance
from losscost.reviews.common.keys import is_state
from losscost.reviews.common.relativities.cells import OVERALL, CellSummary, product_of, relativity_of
from losscost.reviews.common.relativities.limits import monoline
from losscost.reviews.common.relativities.plan import Analysis, level_of
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.work import Work

_IMPLAUSIBLE = 40
"""Where few cells have losses, one variable can run up while another runs down, and both be believed."""
_Fit = dict[str, dict[str, float]]


@dataclass
class Fitter:
    """Fills the sheets of `lay_out`. It remembers its fits, as a later round changes only a few."""

    work: Work[Any]
    summary: CellSummary
    analyses: Mapping[str, Analysis]
    _done: dict[tuple[str, str, bytes], _Fit] = field(default_factory=dict)

    def __call__(self, levels: Sheet, fitted: Sheet, fits: Sheet) -> None:
        line, given = self.summary.line, levels.is_given("balanced_relativity")
        types = levels.has(variable="type_of_policy")
        rows = levels.labelled(
            given=given, selected=levels.group(levels.where(given & types), "region", line).count() > 0
        )
        for name, analysis in self.analyses.items():
            own = rows.where(rows.find(fits) >= 0, **{line: name})
            cells, own_fits = (sheet.where(True, **{line: name}) for sheet in (fitted, fits))
            held = ~is_missing(own["limit_ratio"]) & ~own.key("selected") & analysis.refits
            own = own.labelled(
                held=held, wanted=own.group(own.where(~own.key("given")), "region").count() > 0
            )
            own = self._fit(name, analysis, own, self._measure(analysis, own, cells))
            _balance(analysis, own, cells, own_fits)

    def _measure(self, analysis: Analysis, levels: Rows, cells: Rows) -> Rows:
        """Each cell's and each level's weight and volume. The cells of a held type count as monoline."""
        summary, own = self.summary, cells.labelled(region=cells.key("cell_region"))
        volume = "aggregate_loss_cost" if analysis.least_squares else "occurrences"
        weight, ratio, size = (
            first_of(own.lookup(summary.each, column), own.lookup(summary.source, column), 0.0)
            for column in ("latest_aggregate_loss_cost", analysis.ratio, volume)
        )
        held = relativity_of(cells, levels.where(levels.key("held")), "limit_ratio", "type_of_policy")
        cells["weight"], cells["experience_ratio"] = np.maximum(weight, 0.0), ratio
        cells["volume"] = np.maximum(first_of(only_if(analysis.least_squares, size * held), size), 0.0)
        working = cells.labelled(
            type_of_policy=np.where(is_missing(held), cells.key("type_of_policy"), MONOLINE),
            restated=first_of(held, 1.0).values,
        )
        for variable in analysis.variables:
            rows = levels.where(variable=variable)
            first, last = (
                rows.group(part.labelled(level=level_of(part, variable)), "region", "level")
                for part in (cells, working)
            )
            rows["weight"] = only_if(first.count() > 0, first.sum(cells["weight"]))
            apart = only_if(
                variable == "state", rows.lookup(summary.rows, volume, region=rows.key("level"), **OVERALL)
            )
            rows["volume"] = where(last.count() > 0, last.sum(cells["volume"]), apart)
        return working

    def _fit(self, name: str, analysis: Analysis, levels: Rows, cells: Rows) -> Rows:
        """Formula relativities, with `fitted` labelling the levels whose variable is in the fit."""
        values, fitted = np.ones(len(levels)), np.zeros(len(levels), dtype=bool)
        regions, of_cells, variables, codes = (
            levels.key("region"),
            cells.key("region"),
            levels.key("variable"),
            levels.key("level"),
        )
        for region in dict.fromkeys(regions[levels.key("wanted")]):
            own = cells.where(of_cells == region)
            key = (region, name, own.key("restated").tobytes() + own.has(type_of_policy=MONOLINE).tobytes())
            if key not in self._done:
                self._done[key] = self._iterate(region, name, analysis, own)
            for row in np.flatnonzero(regions == region):
                fitted[row] = variables[row] in self._done[key]
                values[row] = self._done[key].get(variables[row], {}).get(codes[row], 1.0)

        how = (
            f"minimum bias by {'least squares' if analysis.least_squares else 'Bailey'} over the fitted cells"
        )
        members, inputs = levels.group(cells, "region"), ("weight", "experience_ratio", "volume")
        formula = stated(values, how, *(members.terms(cells[column]) for column in inputs))
        levels["formula_relativity"] = only_if(levels.key("wanted") & ~levels.key("held"), formula)
        return levels.labelled(fitted=fitted)

    def _iterate(self, region: str, name: str, analysis: Analysis, cells: Rows) -> _Fit:
        weights = cells.key("weight") * cells.key("restated")
        ratios = cells.key("experience_ratio") / cells.key("restated")
        mean = weighted_mean(ratios, weights)
        ratios = ratios / mean if mean > 0 else np.ones(len(cells))
        order = _order(analysis, cells)
        variables = [level_of(cells, variable).astype(str) for variable in order]
        method = minimum_bias.least_squares if analysis.least_squares else minimum_bias.bailey
        fit, state = (
            method(ratios, weights, variables, analysis.tolerance),
            region if is_state(region) else "",
        )
        if not mean > 0:
            self.work.note(
                f"{region} {name} has no losses or no latest year, so its relativities are 1.", state
            )
        if "state" in analysis.variables and not is_state(cells.key("cell_region")[0]):
            self.work.warn(f"{name} lacks some states' cells, so it is fitted without relativities by state.")
        if not fit.converged:
            fit = minimum_bias.one_way(ratios, weights, variables)
            self.work.warn(
                f"{region} {name}: minimum bias does not settle in {minimum_bias.MOST_PASSES:,} passes, "
                "as too few cells have losses. Each level takes its own mean ratio, at its credibility.",
                state,
            )
        elif (largest := max(max(levels.values()) for levels in fit.by_level)) > _IMPLAUSIBLE:
            self.work.warn(
                f"{region} {name} has a formula relativity of {largest:,.0f}, so few claims decide it. "
                "Look at its relativities before you file them.",
                state,
            )
        found = dict(zip(order, fit.by_level, strict=True))
        for variable, codes in zip(order, variables, strict=True) if analysis.least_squares else ():
            scaled = balanced([found[variable][code] for code in codes], weights)
            found[variable] = dict(zip(codes.tolist(), scaled.tolist(), strict=True))
        return found


def _order(analysis: Analysis, cells: Rows) -> list[str]:
    """The order within a pass, which decides how the variables share the scale."""
    kept = [
        v for v in analysis.variables if v not in analysis.dispensable or len(set(level_of(cells, v))) > 1
    ]
    last = ("type_of_policy", "class_group") if len(kept) > 2 else ("class_group", "type_of_policy")
    return [variable for variable in ("territory", "state", *last) if variable in kept]


def _balance(analysis: Analysis, levels: Rows, cells: Rows, fits: Rows) -> None:
    held = levels.key("held")
    free = levels.where(~held & ~is_missing(levels["formula_relativity"]))
    free["credibility"] = first_of(analysis.credibility(free), 0.0)
    formula = r3(free["formula_relativity"]) if analysis.rounds_formula else free["formula_relativity"]
    free["weighted_relativity"] = geometric_weighted(free["credibility"], formula)

    at_limit = levels["limit_ratio"] * monoline(levels, levels, "weighted_relativity")
    weighted = where(held, at_limit, levels["weighted_relativity"])
    mean = levels.group(levels, "region", "variable").mean(weighted, levels["weight"])
    levels["scaled_relativity"] = only_if(levels.key("wanted"), first_of(weighted / mean, weighted))
    if analysis.least_squares:
        levels["balanced_relativity"] = levels["scaled_relativity"]
        return

    fitted = levels.where(levels.key("fitted"))
    number = sum(1.0 * (fits.group(fitted, "region", variable=v).count() > 0) for v in analysis.variables)
    fits["variables"] = only_if(number > 0, stated(number, "the variables with more than one level"))
    cells["scaled_relativity"] = product_of(cells, levels, "scaled_relativity")
    fits["off_balance"] = fits.group(cells, "region").mean(cells["scaled_relativity"], cells["weight"])
    scaled = levels["scaled_relativity"]
    shared = share_off_balance(scaled, levels.lookup(fits, "off_balance"), levels.lookup(fits, "variables"))
    levels["balanced_relativity"] = first_of(only_if(levels.key("fitted"), shared), scaled)
