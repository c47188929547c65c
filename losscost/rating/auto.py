"""The commercial auto manual."""

from math import inf, isnan

from losscost.rating.build_up import BuildUp, NotRated, Pair, banded, priced
from losscost.rating.policies import Policy
from losscost.rating.stored import StoredReview
from losscost.reviews.auto.keys import COVERAGES, SEGMENTS
from losscost.reviews.auto.settings import AutoSettings
from losscost.reviews.gl.keys import MONOLINE
from losscost.reviews.tables import ALL

MED_PAY = "med_pay"
AUTO_COVERAGES = (*COVERAGES, "specified_causes", MED_PAY)


class AutoManual:
    def __init__(self, review: StoredReview, notes: set[str]) -> None:
        assert isinstance(review.inputs.settings, AutoSettings)
        self.name, self.notes = review.folder.name, notes
        self.basic_limit = review.inputs.settings.basic_limit
        self.pages: dict[tuple[str, ...], dict[tuple[str, str], Pair]] = {}
        keys = ("state", "vehicle_class", "coverage", "limit", "territory")
        for *page, limit, territory, current, revised in review.result(
            "loss_costs", *keys, "current_loss_cost", "selected_loss_cost"
        ):
            self.pages.setdefault(tuple(page), {})[limit, territory] = Pair(current, revised)
        self.vehicle_classes = {page[1] for page in self.pages}
        classes = review.manual(
            "classes", "class_code", "segment", "liability_factor", "physical_damage_factor"
        )
        self.classes = {code: rest for code, *rest in classes}
        self.bases = {row[:3]: row[3] for row in review.manual("relativities", *keys[:3], "base_class")}
        self.factors = {
            "age": review.bands("age_factors", "segment", "coverage", "vehicle_age"),
            "price": review.bands("price_factors", "segment", "coverage", "original_cost_new"),
            "deductible": review.bands("deductible_factors", "segment", "coverage", "deductible"),
            "limit": review.bands("limit_factors", "segment", "limit"),
        }

    def build_up(self, policy: Policy, has_limits: bool) -> BuildUp:
        vehicle_class, liability, physical_damage = self._class(policy.class_code)
        loss_cost = self._loss_cost(policy, vehicle_class)
        if policy.type_of_policy != MONOLINE:
            self.notes.add("Auto has no package factor, so its types of policy are all rated as monoline.")
        if policy.coverage == MED_PAY:
            return BuildUp(vehicle_class, loss_cost)
        # A public auto takes the factors of the segment that its loss cost derives from.
        segment = vehicle_class
        for _ in self.bases:
            if segment in SEGMENTS or (policy.state, segment, policy.coverage) not in self.bases:
                break
            segment = self.bases[policy.state, segment, policy.coverage]
        if policy.coverage == "liability":
            limit_factor = self._limit_factor(segment, policy.limit if has_limits else self.basic_limit)
            discount = banded(self.factors["deductible"].get((segment, "liability"), []), policy.deductible)
            if discount is None and policy.deductible:
                self.notes.add(
                    f"{self.name} has no liability deductible factor for some policies: 1 is used."
                )
            return BuildUp(
                vehicle_class,
                loss_cost,
                Pair(limit_factor, limit_factor),
                class_factor=liability,
                deductible_factor=discount or 1.0,
            )
        keys = (segment, "collision" if policy.coverage == "collision" else "otc")
        return BuildUp(
            vehicle_class,
            loss_cost,
            class_factor=physical_damage,
            age_factor=self._factor("age", keys, policy.vehicle_age),
            price_factor=self._factor("price", keys, policy.original_cost_new),
            deductible_factor=self._factor("deductible", keys, policy.deductible),
        )

    def _class(self, code: str) -> tuple[str, float, float]:
        if code.upper() in self.classes:
            vehicle_class, *factors = self.classes[code.upper()]
            liability, physical_damage = (1.0 if isnan(factor) else factor for factor in factors)
            return vehicle_class, liability, physical_damage
        if (name := code.lower().replace(" ", "_")) in self.vehicle_classes:
            return name, 1.0, 1.0
        raise NotRated(f"unknown class: {code} is not in manual/classes.csv, or a vehicle class such as ttt")

    def _loss_cost(self, policy: Policy, vehicle_class: str) -> Pair:
        page = self.pages.get((policy.state, vehicle_class, policy.coverage))
        if page is None:
            raise NotRated(f"no loss cost: {policy.state} has none for {vehicle_class} {policy.coverage}")
        limit = {"liability": str(self.basic_limit), MED_PAY: f"{policy.limit:.15g}"}.get(
            policy.coverage, ALL
        )
        if pair := page.get((limit, policy.territory)) or page.get((limit, ALL)):
            return priced(pair, f"loss cost: {vehicle_class} {policy.coverage}")
        if any(territory in (policy.territory, ALL) for _, territory in page):
            listed = ", ".join(sorted({limit for limit, _ in page}, key=lambda text: (len(text), text)))
            raise NotRated(f"limit not in the manual: {policy.coverage} has {listed}")
        raise NotRated(f"unknown territory: {policy.state} has no {policy.territory!r} for {vehicle_class}")

    def _limit_factor(self, segment: str, limit: float) -> float:
        if (segment,) not in self.factors["limit"] and limit == self.basic_limit:
            return 1.0
        return self._factor("limit", (segment,), inf if isnan(limit) else limit)

    def _factor(self, name: str, keys: tuple[str, ...], level: float) -> float:
        table = self.factors[name]
        if keys not in table:
            lack = f"no {' '.join(keys)} rows in" if table else "no"
            self.notes.add(f"{self.name} has {lack} manual/{name}_factors.csv, so that factor is 1.")
            return 1.0
        if isnan(level):
            self.notes.add(f"Some vehicles have no {name}, so their {name} factor is 1.")
            return 1.0
        if (factor := banded(table[keys], level)) is None:
            raise NotRated(f"{name} not in the manual: {level:,.0f} is below the lowest listed")
        return factor
