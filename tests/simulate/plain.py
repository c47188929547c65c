"""Plain estimates from a simulated project's own files, with none of the simulator's code or the reviews'."""

import tomllib
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

CODES = ("territory", "class_code", "class_group", "type_of_policy", "cause", "level")
YEARS = 5

FAULTY_PREMIUM = """state = 'ZZ' or class_code is null or expiration_date <= effective_date
    or sign(exposure) * sign(premium) < 0"""
FAULTY_LOSS = """state = 'ZZ' or class_code is null or accident_date > accounting_date
    or (line = 'gl' and loss_type = 'collision') or (line <> 'gl' and loss_type = 'fringe')"""

RATED = """
    select p.*, c.segment, c.class_group, l.loss_cost / b.unit * d.factor * coalesce(f.factor, 1) as rate,
        coalesce(t.trend, 0) as exposure_trend
    from policies p
    join gl_classes c using (class_code)
    join gl_exposure_bases b using (segment, class_code)
    join gl_deductible_discounts d using (segment, deductible)
    join gl_loss_costs l on (l.region, l.class_code) = (p.state, p.class_code)
        and l.territory in (p.territory, 'all')
    left join gl_implicit_package_factors f on (f.segment, f.type_of_policy) = (c.segment, p.type_of_policy)
        and f.region in (p.state, 'multistate')
    left join price_trends t on t.series = b.exposure_base
    where line = 'gl' and attachment = 0
    union all by name
    select p.*, c.segment, '' as class_group, coalesce(o.indicated_trend, 0) as exposure_trend,
        l.loss_cost * if(p.coverage = 'liability', liability_factor,
            physical_damage_factor * a.factor * d.factor * v.factor) as rate
    from policies p
    join auto_classes c using (class_code)
    join auto_loss_costs l on (l.state, l.vehicle_class, l.coverage, l.territory)
        = (p.state, c.segment, p.coverage, p.territory)
    left join auto_age_factors a on (a.segment, a.coverage, a.vehicle_age)
        = (c.segment, p.coverage, p.vehicle_age)
    left join auto_deductible_factors d on (d.segment, d.coverage, d.deductible)
        = (c.segment, p.coverage, p.deductible)
    left join ocn_trend o on (o.segment, o.coverage) = (c.segment, p.coverage)
    asof left join auto_price_factors v on v.segment = c.segment and v.coverage = p.coverage
        and p.original_cost_new >= v.original_cost_new
    where line = 'auto'
    union all by name
    select p.*, p.coverage as segment, c.class_group, 0 as exposure_trend,
        l.loss_cost * coalesce(f.factor, 1) as rate
    from policies p
    join package_property_loss_costs l on (l.state, l.coverage, l.class_code)
        = (p.state, p.coverage, p.class_code) and l.territory in (p.territory, 'all')
    left join package_property_classes c on (c.coverage, c.class_code) = (p.coverage, p.class_code)
    left join package_implicit_factors f on (f.state, f.type_of_policy, f.coverage)
        = (p.state, p.type_of_policy, p.coverage)
    where line = 'property'
"""
CELL = ["line", "coverage", "segment", "state", "territory", "type_of_policy", "class_group", "accident_year"]


def read(path):
    return pd.read_csv(path, dtype=dict.fromkeys(CODES, str))


class Book:
    def __init__(self, root):
        self.root, self.db = root, duckdb.connect()
        self.settings = {
            p.parent.name: tomllib.loads(p.read_text()) for p in root.glob("reviews/*/review.toml")
        }
        self.latest = self.settings["gl"]["evaluation_date"].year - 1
        self.trend_year = self.settings["gl"]["effective_date"].year + 1  # both are on 1 July
        for path in root.glob("reviews/*/manual/*.csv"):
            self.db.register(f"{path.parent.parent.name}_{path.stem}", read(path))
        shared = dict.fromkeys(
            ("company", "policy_id", "line", "coverage", "state", *CODES[:2], CODES[3]), "text"
        )
        shared |= dict.fromkeys(("limit", "deductible", "attachment"), "bigint") | {"claims_made": "boolean"}
        shared |= {"vehicle_age": "bigint", "original_cost_new": "bigint", "accounting_date": "date"}
        for kind, faulty in (("premium", FAULTY_PREMIUM), ("losses", FAULTY_LOSS)):
            files = sorted(map(str, root.glob(f"inbox/{kind}/*.csv")))
            with Path(files[0]).open() as first:
                columns = {
                    name: shared.get(name) or _type(name) for name in first.readline().strip().split(",")
                }
            self.db.execute(
                f"""create table all_{kind} as select *, {faulty} as faulty
                from read_csv(?, columns = ?, header = true, auto_detect = false, filename = true)""",
                [files, columns],
            )
            self.db.execute(f"create view {kind} as from all_{kind} where not faulty")

    def query(self, sql):
        return self.db.sql(sql).df()

    def count(self, sql):
        return self.db.sql(f"select count(*) from ({sql})").fetchall()[0][0]

    def truth(self, name):
        return read(self.root / "truth" / f"{name}.csv")

    def cells(self):
        """Trended aggregate loss costs and developed, trended, loaded losses of the latest years."""
        self.db.register("price_trends", self._price_trends())
        self.db.register("ocn_trend", self.truth("auto_ocn_trend"))
        self.db.execute(f"""
            create or replace table rated as
            with policies as (
                select distinct policy_id, line, coverage, state, territory, class_code, type_of_policy,
                    deductible, attachment, vehicle_age, original_cost_new
                from premium)
            {RATED}""")
        cells = self._loss_costs().join(self._losses()).fillna(0).reset_index()
        # Storm losses are brought from the weather that the years had to normal weather.
        cells = cells.merge(self.truth("storms"))
        cells["stormy"] = cells["loss_cost"] * cells["storm_factor"]
        totals = cells.groupby(["segment", "coverage", "state"])[["loss_cost", "stormy"]].transform("sum")
        return cells.assign(losses=cells["calm"] + cells["storm"] * totals["loss_cost"] / totals["stormy"])

    def _price_trends(self):
        external = self.root / "reviews/gl/external"
        trends = (
            read(external / "price_indices.csv")
            .groupby("series")["value"]
            .agg(lambda v: v.iloc[-1] / v.iloc[-5] - 1)
        )
        blend = read(external / "index_weights.csv")
        trends[blend["series"][0]] = blend["weight"].to_numpy() @ trends[blend["component"]]
        return trends.reset_index(name="trend")

    def _loss_costs(self):
        """Exposure as it stood 15 months after a year began develops like that of the years before."""
        earned = self.query(f"""
            select {", ".join(f"r.{key}" for key in CELL[:-1])}, accident_year,
                greatest(year(accounting_date - interval 3 month) - accident_year, 0) as lag,
                sum(exposure * rate * (1 + exposure_trend) ^ ({self.trend_year} - accident_year)
                    * (least(expiration_date, make_date(accident_year + 1, 1, 1))
                        - greatest(effective_date, make_date(accident_year, 1, 1)))
                    / (expiration_date - effective_date)) as loss_cost
            from (select *, unnest(range(year(effective_date), year(expiration_date) + 1)) as accident_year
                from premium)
            join rated r using (policy_id)
            where accident_year <= {self.latest}
            group by all""")
        return self._developed(earned, ["loss_cost"])

    def _losses(self):
        """Each occurrence is capped at the end of each lag, and its loss types share the cap."""
        rows = self.query(f"""
            with changes as (
                select policy_id, occurrence_id, loss_type, year(accident_date) as accident_year,
                    coalesce(cause in ('06', '07'), false) as windy,
                    if(line = 'property' or coverage in ('otc', 'collision'), 1e12, 100000) as cap,
                    greatest(year(accounting_date - interval 3 month) - year(accident_date), 0) as lag,
                    sum(paid_indemnity + reserve_indemnity)::double as indemnity,
                    sum(paid_alae + reserve_alae) as alae
                from losses group by all),
            to_date as (
                select *, sum(indemnity) over (partition by occurrence_id, loss_type order by lag) as own,
                    sum(indemnity) over (partition by occurrence_id order by lag) as whole
                from changes),
            capped as (select *, own * cap / greatest(whole, cap) as basic from to_date),
            increments as (
                select *, alae + basic - lag(basic, 1, 0)
                    over (partition by occurrence_id, loss_type order by lag) as amount
                from capped)
            select {", ".join(CELL)}, loss_type, lag,
                sum(if(windy, 0, amount)) as calm, sum(if(windy, amount, 0)) as storm
            from increments join rated using (policy_id)
            where accident_year <= {self.latest}
            group by all""")
        for (line, segment, loss_type), part in rows.groupby(["line", "segment", "loss_type"]):
            trend, load = self._selections(line, segment, loss_type)
            factor = load * trend ** (self.trend_year - part["accident_year"])
            rows.loc[part.index, ["calm", "storm"]] = part[["calm", "storm"]].mul(factor, axis=0)
        return self._developed(rows, ["calm", "storm"])

    def _selections(self, line, segment, loss_type):
        if line == "auto":
            chosen, expenses = (
                self.settings["auto"]["trend"][segment][loss_type],
                self.settings["auto"]["expense"],
            )
            load = expenses.get(loss_type, expenses["physical_damage"])["factor"]
            return (1 + chosen["severity"]) * (1 + chosen["frequency"]), load
        if line == "gl":
            chosen, call = (
                self.settings["gl"]["segments"][segment],
                read(self.root / "reviews/gl/external/expense_call.csv"),
            )
            severity = chosen["severity_trend"]["bi" if loss_type == "med_pay" else loss_type]
            ulae = np.mean(call["incurred_ulae"] / (call["incurred_losses"] + call["incurred_alae"]))
            return (1 + severity) * (1 + chosen["frequency_trend"]), 1 + ulae
        return 1.0, 1.0  # only relativities are asked of property

    def _developed(self, rows, amounts):
        """Volume-weighted chain ladder, on one triangle a coverage."""
        rows = rows.fillna({"class_group": ""})
        for _, part in rows.groupby("coverage"):
            years = np.arange(part["accident_year"].min(), self.latest + 1)
            triangle = np.zeros((len(years), len(years) + 2))
            np.add.at(triangle, (part["accident_year"] - years[0], part["lag"]), part[amounts].sum(axis=1))
            triangle = triangle.cumsum(axis=1)
            links = [
                triangle[: -n - 1, n + 1].sum() / triangle[: -n - 1, n].sum() for n in range(len(years) - 1)
            ]
            to_ultimate = np.cumprod([*links, 1.0][::-1])[::-1]
            rows.loc[part.index, amounts] = part[amounts].mul(
                to_ultimate[self.latest - part["accident_year"]], axis=0
            )
        return rows[rows["accident_year"] > self.latest - YEARS].groupby(CELL)[amounts].sum()


def _type(name):
    if name.endswith("_date"):
        return "date"
    return "text" if name in ("occurrence_id", "loss_type", "cause") else "decimal(18, 3)"


def ratios(cells, keys):
    totals = cells.groupby(keys)[["losses", "loss_cost"]].sum()
    return (totals["losses"] / totals["loss_cost"]).rename("estimate").reset_index()


def indications(book, cells):
    """Estimated and true experience ratios, side by side."""
    gl = cells[cells["line"] == "gl"]
    gl = gl.assign(region=gl["state"].where(gl["coverage"] == "premises", "multistate"))
    auto = ratios(cells[cells["line"] == "auto"], ["state", "segment", "coverage"])
    both = [
        ratios(gl, ["region", "segment"]).merge(book.truth("gl_statewide_indication")),
        auto.merge(book.truth("auto_statewide_indication")),
    ]
    table = pd.concat(both, ignore_index=True)
    return table.assign(true=1 + table["indicated_change"])


def relativities(book, cells):
    """One-way relativities, which are the true ones because the variables are independent."""
    truth = pd.concat(
        [
            book.truth("gl_relativities"),
            book.truth("package_relativities").rename(columns={"coverage": "segment"}),
        ]
    )
    truth = truth.drop_duplicates()
    multistate = cells["segment"].isin(truth.loc[truth["region"] == "multistate", "segment"])
    packaged = (cells["segment"] == "inland_marine") & (cells["type_of_policy"] != "10")
    cells = cells.assign(
        region=cells["state"].mask(multistate, "multistate"),
        type_of_policy=cells["type_of_policy"].mask(packaged, "3X"),
    )
    keys = ["region", "segment"]
    ways = [
        ratios(cells.assign(level=cells[name]), [*keys, "level"]).assign(variable=name)
        for name in ("type_of_policy", "class_group", "territory", "state")
    ]
    table = pd.concat(ways).merge(ratios(cells, keys), on=keys, suffixes=("", "_overall"))
    table["estimate"] /= table["estimate_overall"]
    return truth.rename(columns={"balanced_relativity": "true"}).merge(table, how="left")


def settled_occurrences(book):
    """Ground-up premises occurrences of whole years old enough to have closed, at the trend date's sizes."""
    trend = book.settings["ilf"]["trend"]["selected"]
    return book.query(f"""
        select ilf_table, "limit", year(max(accounting_date)) - year(accident_date) + 1 as lag,
            (1 + {trend}) ^ ((date '{book.trend_year}-07-01' - accident_date) / 365.25) as trend,
            trend * sum(paid_indemnity) as size, trend * sum(paid_alae) as alae
        from losses join ilf_class_tables using (class_code)
        where coverage = 'premises' and deductible + attachment = 0
            and year(accident_date) <= {book.latest - 7}
            and year(accident_date)
                > (select min(year(effective_date)) from premium p where p.company = losses.company)
        group by ilf_table, "limit", occurrence_id, accident_date
        having sum(paid_indemnity) > 0""")
