"""The general liability manual: loss costs, increased limit factors and package factors."""

from math import isnan, nan

from losscost.rating.build_up import UNITY, BuildUp, NotRated, Pair, banded, priced
from losscost.rating.policies import Policy
from losscost.rating.stored import StoredReview
from losscost.reviews.gl.keys import PREMISES, PRODUCTS
from losscost.reviews.gl.settings import GlSettings
from losscost.reviews.ilf.settings import IlfSettings
from losscost.reviews.tables import ALL

GL_COVERAGES = {"premises": PREMISES, "products": PRODUCTS}
_KEYS = ("segment", "class_code", "territory")


class GlManual:
    def __init__(self, review: StoredReview, notes: set[str]) -> None:
        settings = review.inputs.settings
        assert isinstance(settings, GlSettings)
        self.name, self.notes = review.folder.name, notes
        self.basic_limit, self.a_rated = settings.basic_limit, settings.classes.a_rated_class_groups
        revised = {
            row[:4]: row[4]
            for table, region in (("premises_loss_costs", "state"), ("products_loss_costs", "region"))
            for row in review.result(table, region, *_KEYS, "proposed_loss_cost")
        }
        self.loss_costs: dict[tuple[str, str, str], dict[str, Pair]] = {}
        for state, segment, code, territory, current in review.manual(
            "loss_costs", "region", *_KEYS, "loss_cost"
        ):
            kept = nan if segment in settings.reviewed else current
            pair = Pair(current, revised.get((state, segment, code, territory), kept))
            self.loss_costs.setdefault((state, segment, code), {})[territory] = pair
        self.groups = {row[:2]: row[2] for row in review.manual("classes", *_KEYS[:2], "class_group")}
        exceptions = review.manual("class_exceptions", "state", *_KEYS, "action", "class_group")
        self.exceptions = {row[:4]: row[4:] for row in exceptions}
        self.units = {row[:2]: row[2] for row in review.manual("exposure_bases", *_KEYS[:2], "unit")}
        self.discounts = review.bands("deductible_discounts", "segment", "deductible")

    def build_up(self, policy: Policy) -> BuildUp:
        """At the basic limit, as a monoline policy."""
        segment, loss_cost = self._loss_cost(policy)
        if (segment, policy.class_code) not in self.units:
            self.notes.add(
                f"{self.name} has no unit for some classes in manual/exposure_bases.csv, so their exposure "
                "is taken to be in the loss cost's own units, such as thousands of dollars of sales."
            )
        discount = banded(self.discounts.get((segment,), []), policy.deductible)
        if policy.deductible and (segment,) not in self.discounts:
            self.notes.add(
                f"{self.name} has no {segment} rows in manual/deductible_discounts.csv: 1 is used."
            )
        unit = self.units.get((segment, policy.class_code), 1.0)
        return BuildUp(segment, loss_cost, unit=unit, deductible_factor=1.0 if discount is None else discount)

    def _loss_cost(self, policy: Policy) -> tuple[str, Pair]:
        state, code, territory = policy.state, policy.class_code, policy.territory
        reason, found = f"unknown class: {code} is not a {policy.coverage} class", []
        for segment in GL_COVERAGES[policy.coverage]:
            exception = self.exceptions.get((state, segment, code, territory))
            action, group = exception or self.exceptions.get((state, segment, code, ALL), ("", ""))
            if not action and (segment, code) not in self.groups:
                continue
            page = self.loss_costs.get((state, segment, code), {})
            if action == "remove":
                reason = f"class not valid here: {code} is removed in {state}"
            elif (
                group if isinstance(group, str) and group else self.groups.get((segment, code))
            ) in self.a_rated:
                reason = f"a-rated class: {code} is priced risk by risk"
            elif pair := page.get(territory) or page.get(ALL):
                found.append((segment, pair))
            elif page:
                reason = f"unknown territory: {state} has no {territory!r} for class {code}"
            else:
                reason = f"no loss cost: {state} has none for class {code}"
        if len(found) > 1:
            raise NotRated(
                f"class in two segments: {code} has a loss cost in {found[0][0]} and {found[1][0]}"
            )
        if not found:
            raise NotRated(reason)
        return found[0][0], priced(found[0][1], f"loss cost: class {code}")


class LimitFactors:
    def __init__(self, review: StoredReview) -> None:
        settings = review.inputs.settings
        assert isinstance(settings, IlfSettings)
        self.limits, self.default_table = settings.limits, settings.experience.default_table
        self.tables: dict[str, str] = dict(review.manual("class_tables", "class_code", "ilf_table"))
        keys, region = ("region", "ilf_table", "limit"), settings.region
        current = {row[:3]: row[3] for row in review.manual("occurrence_factors", *keys, "current_factor")}
        self.factors: dict[tuple[str, float, float | None], Pair] = {
            (row[1], row[2], None): Pair(current.get(row[:3], nan), row[3])
            for row in review.result("occurrence_factors", *keys, "selected_factor")
            if row[0] == region
        }
        self.referred = set()
        columns = ("aggregate_limit", "current_factor", "selected_factor", "refer_to_company")
        for place, table, limit, aggregate, now, revised, refer in review.result(
            "aggregate_factors", *keys, *columns
        ):
            if place == region:
                self.factors[table, limit, aggregate] = Pair(now, revised)
                if refer == "true":
                    self.referred.add((table, limit, aggregate))

    def factor(self, policy: Policy, limit: float) -> Pair:
        aggregate = None if isnan(policy.aggregate_limit) else policy.aggregate_limit
        table = policy.ilf_table or self.tables.get(policy.class_code) or self.default_table or "unknown"
        limits, cell = self.limits, (table, limit, aggregate)
        if cell not in self.factors and limit == limits.basic and aggregate in (None, limits.basic_aggregate):
            return UNITY
        shown = f"{limit:,.0f}" + ("" if aggregate is None else f" / {aggregate:,.0f}")
        if cell in self.factors and aggregate is not None:  # the page's own mark, which may be selected over
            refer = cell in self.referred
        else:
            pairs = ((limit, limits.refer_above), (aggregate or 0, limits.refer_above_aggregate))
            refer = any(highest is not None and bought > highest for bought, highest in pairs)
        if refer:
            raise NotRated(f"refer to company: limit {shown}")
        if table == "unknown":
            raise NotRated(
                f"no increased limits table: add class {policy.class_code} to manual/class_tables.csv, "
                "or an ilf_table column to the policies"
            )
        if cell not in self.factors:
            raise NotRated(f"limit not in the manual: {shown} in table {table}")
        return priced(self.factors[cell], f"limit factor: {shown} in table {table}")


def package_factors(review: StoredReview) -> dict[tuple[str, str], Pair]:
    """The published liability factors, by state and type of policy."""
    keys = ("state", "type_of_policy", "part")
    revised = {row[:3]: row[3] for row in review.result("package_factors", *keys, "selected_factor")}
    return {
        (state, kind): Pair(current, revised.get((state, kind, part), current))
        for state, kind, part, current in review.manual("package_factors", *keys, "factor")
        if part == "liability" and kind != ALL
    }
