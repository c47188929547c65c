"""A small general liability manual, and what records come to under it by plain loops."""

from collections import defaultdict
from datetime import timedelta

import pandas as pd

from tests.records import books

CAP, ALAE_CAP = 100_000, 130_000
MANUAL = {
    "classes": """segment,class_code,class_group,differential,part
        mc,00702,30,1, olt,10010,01,1, mc,20000,39,, olt,30000,02,1, products,10010,03,,
        local_products,00702,11,,completed_operations local_products,20000,,,""",
    "class_exceptions": """state,territory,segment,class_code,action,class_group,differential
        SD,all,olt,10010,set,02,1 SD,002,olt,10010,remove,, SD,all,mc,99999,set,31,1""",
    "loss_costs": """region,segment,class_code,territory,loss_cost
        SD,mc,00702,001,2 SD,mc,00702,002,3 SD,olt,10010,001,5 SD,olt,10010,002,6 SD,mc,99999,all,7
        SD,mc,20000,001,1 IA,mc,00702,001,4 multistate,products,10010,all,0.5 SD,products,10010,all,0.9
        SD,local_products,00702,all,0.3 IA,local_products,00702,all,0.4 IA,local_products,20000,all,0.2""",
    "exposure_bases": "segment,class_code,exposure_base,unit mc,00702,contractors_payroll,100",
    "deductible_discounts": "segment,deductible,factor mc,250,0.9 mc,400,0.8 mc,1000,0.7 products,1000,0.5",
    "implicit_package_factors": """region,segment,type_of_policy,factor
        SD,mc,34,1.2 multistate,products,34,0.8 IA,local_products,34,0.9""",
}
PLAN = {
    ("premises", "00702"): ("mc", "mc", "30"),
    ("premises", "10010"): ("olt", "olt", "01"),
    ("premises", "20000"): ("mc", "mc", "39"),
    ("premises", "30000"): ("olt", "olt", "02"),
    ("products", "10010"): ("products", "products", "03"),
    ("products", "00702"): ("local_products", "completed_operations", "11"),
    ("products", "20000"): ("local_products", "local_products", "00"),
}
LOSS_COSTS = {
    tuple(row[:4]): float(row[4]) for row in (line.split(",") for line in MANUAL["loss_costs"].split()[1:])
}
PACKAGE = {("SD", "mc"): 1.2, ("multistate", "products"): 0.8, ("IA", "local_products"): 0.9}


def rated(row):
    """What the manual says of a record, or None for one that has no segment."""
    state, territory, key = row["state"], row["territory"], (row["coverage"], row["class_code"])
    exceptions = {("premises", "99999"): ("mc", "mc", "31"), ("premises", "10010"): ("olt", "olt", "02")}
    found = (PLAN | exceptions if state == "SD" else PLAN).get(key)
    if row["attachment"] or not found:
        return None
    segment, part, group = found
    region = "multistate" if segment == "products" else state
    place = next((t for t in (territory, "all") if (region, segment, key[1], t) in LOSS_COSTS), None)
    reason = None if place else "no loss cost"
    reason = "a-rated class" if group == "39" else reason
    reason = (
        "class is not valid here"
        if (state, territory, *key) == ("SD", "002", "premises", "10010")
        else reason
    )
    cell = (row["type_of_policy"], group, place if segment == "olt" else "all")
    used = not reason and (key[0] == "products" or state == "SD")
    return {
        "segment": segment,
        "part": part,
        "region": region,
        "place": place,
        "reason": reason,
        "cell": cell,
        "used": used,
    }


def regions(row, risk):
    return [row["state"], "multistate"] if risk["segment"] == "local_products" else [risk["region"]]


def loop_premium(premiums, evaluation, tables):
    latest = evaluation.year - (evaluation.month == 3)
    for row in (row for row in premiums if row["accounting_date"] <= evaluation):
        risk, term = rated(row), (row["expiration_date"] - row["effective_date"]).days
        count_left_out(row, "premium", float(row["premium"]), tables)
        shares = defaultdict(float)
        for day in range(term if risk else 0):
            shares[books.accident_year(row["effective_date"] + timedelta(day), evaluation)] += 1 / term
        for year, share in ((year, share) for year, share in shares.items() if year <= latest):
            segment, code = risk["segment"], row["class_code"]
            for age, day in books.valuations(year, evaluation):
                for region in (row["state"], "multistate") if row["accounting_date"] <= day else ():
                    tables["triangles", "value"][region, segment, "all", "all", "premium", year, age] += (
                        float(row["premium"]) * share
                    )
            if risk["reason"]:
                continue
            base, unit = ("contractors_payroll", 100) if (segment, code) == ("mc", "00702") else ("none", 1)
            discount = 0.8 if segment == "mc" and row["deductible"] else 1
            amount = (
                float(row["exposure"])
                * share
                / unit
                * discount
                * LOSS_COSTS[risk["region"], segment, code, risk["place"]]
            )
            tables["multistate_loss_costs", "aggregate_loss_cost"][segment, year, base] += amount
            if not risk["used"] or year <= latest - 5:
                continue
            for region in regions(row, risk):
                tables["aggregate_loss_costs", "aggregate_loss_cost"][
                    region, segment, row["type_of_policy"], base, year
                ] += amount
            amount *= PACKAGE.get((risk["region"], segment), 1) if row["type_of_policy"] == "34" else 1
            tables["cell_exposures", "packaged_loss_cost"][
                risk["region"], segment, *risk["cell"], base, year
            ] += amount
            if year == latest or row["coverage"] == "products":
                region = row["state"] if year == latest else risk["region"]
                tables["class_exposures", "packaged_loss_cost"][
                    region, segment, code, risk["place"], base, year
                ] += amount


def count_left_out(row, kind, amount, tables):
    unmapped = "excess policy" if row["attachment"] else "class is not in the manual"
    if reason := (rated(row) or {"reason": unmapped})["reason"]:
        tables["left_out", "amount"][row["state"], kind, reason] += amount
        tables["left_out", "records"][row["state"], kind, reason] += 1


def to_date(rows, day):
    """{loss type: {measure: amount}}, and whether the occurrence has incurred indemnity."""
    sums = defaultdict(lambda: defaultdict(int))
    for row in (row for row in rows if row["accounting_date"] <= day):
        sums[row["loss_type"]]["paid"] += row["paid_indemnity"]
        sums[row["loss_type"]]["incurred"] += row["paid_indemnity"] + row["reserve_indemnity"]
        sums[row["loss_type"]]["paid_alae"] += row["paid_alae"]
        sums[row["loss_type"]]["alae"] += row["paid_alae"] + row["reserve_alae"]

    def capped(own, name, cap):
        whole = sum(amounts[name] for amounts in sums.values())
        return float(own[name] * cap / whole if whole > cap else own[name])

    found = {
        loss_type: {
            "incurred_indemnity": capped(own, "incurred", CAP),
            "base_indemnity": capped(own, "incurred", ALAE_CAP),
            "incurred_alae": float(own["alae"]) * (loss_type != "med_pay"),
            "paid": capped(own, "paid", CAP),
            "paid_alae": float(own["paid_alae"]),
            "paid_occurrences": own["paid"] > 0,
        }
        for loss_type, own in sums.items()
    }
    return found, sum(own["incurred"] for own in sums.values()) > 0


def loop_losses(losses, evaluation, tables):
    occurrences, latest = defaultdict(list), evaluation.year - (evaluation.month == 3)
    for row in (row for row in losses if row["accounting_date"] <= evaluation):
        occurrences[row["company"], row["coverage"], row["occurrence_id"]].append(row)
    for rows in occurrences.values():
        last = max(rows, key=lambda row: (row["accounting_date"], sum(row[name] for name in books.AMOUNTS)))
        count_left_out(
            last, "losses", float(sum(row[name] for row in rows for name in books.AMOUNTS)), tables
        )
        if not (risk := rated(last)):
            continue
        segment, part, state = risk["segment"], risk["part"], last["state"]
        basis = defaultdict(
            lambda deductible=last["deductible"]: "deductible" if deductible else "full", fringe="full"
        )
        year, triangles = books.accident_year(last["accident_date"], evaluation), tables["triangles", "value"]
        for age, day in books.valuations(year, evaluation):
            amounts, counts = to_date(rows, day)
            triangles["multistate", segment, "all", "all", "occurrences", year, age] += (
                counts and not risk["reason"]
            )
            for loss_type, own in amounts.items():
                for measure, amount in own.items():
                    name = segment if measure.startswith("paid") else part
                    for region in (state, "multistate"):
                        triangles[region, name, loss_type, basis[loss_type], measure, year, age] += amount
        midyear = books.accident_year(last["accident_date"] + pd.DateOffset(months=6), evaluation)
        for age, day in books.valuations(midyear, evaluation):
            for loss_type, own in to_date(rows, (day - pd.offsets.MonthEnd(6)).date())[0].items():
                for measure, amount in own.items():
                    triangles[
                        "multistate", segment, loss_type, basis[loss_type], f"{measure}_midyear", midyear, age
                    ] += amount
        if not risk["used"] or not latest - 5 < year <= latest:
            continue
        amounts, counts = to_date(rows, evaluation)
        base = "contractors_payroll" if (segment, last["class_code"]) == ("mc", "00702") else "none"
        tables["cell_exposures", "occurrences"][risk["region"], segment, *risk["cell"], base, year] += counts
        for region in regions(last, risk):
            tables["occurrences", "occurrences"][region, segment, year] += counts
        for loss_type, own in amounts.items():
            kind = (loss_type, basis[loss_type], year)
            for measure in ("incurred_indemnity", "base_indemnity", "incurred_alae"):
                column = measure.replace("base_indemnity", "indemnity_at_alae_limit")
                for region in regions(last, risk):
                    table = "losses" if column == measure else "base_losses"
                    tables[table, column][region, segment if region == "multistate" else part, *kind] += own[
                        measure
                    ]
                tables["cell_losses", column][risk["region"], part, *risk["cell"], *kind] += own[measure]
                if last["coverage"] == "products":
                    tables["class_losses", column][risk["region"], part, last["class_code"], *kind] += own[
                        measure
                    ]
