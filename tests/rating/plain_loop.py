"""Rating by searching the CSV files, a policy at a time, with none of the product's code."""

import csv
from functools import cache


def plain_premiums(root, policies, lines=None):
    @cache
    def table(name):
        path = root / f"{name}.csv"
        return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []

    def rows(name, **keys):
        return [row for row in table(name) if all(row[key] == value for key, value in keys.items())]

    def band(name, column, level, **keys):
        below = [row for row in rows(name, **keys) if level and float(row[column]) <= float(level)]
        return float(max(below, key=lambda row: float(row[column]))["factor"]) if below else 1.0

    def auto(policy, revised):
        (kind,) = rows("reviews/auto/manual/classes", class_code=policy["class_code"])
        coverage, segment = policy["coverage"], kind["segment"]
        keys = {key: policy[key] for key in ("state", "territory", "coverage")}
        (cost,) = rows("results/auto/tables/loss_costs", vehicle_class=segment, **keys)
        rate = float(cost["selected_loss_cost" if revised else "current_loss_cost"])
        segment = segment if segment == "ppt" else "ttt"
        if coverage == "liability":
            rate *= band(
                "reviews/auto/manual/limit_factors", "limit", policy["limit"] or "inf", segment=segment
            )
            return rate * float(kind["liability_factor"] or 1)
        for name, column in (("age", "vehicle_age"), ("price", "original_cost_new"), ("deductible",) * 2):
            path = f"reviews/auto/manual/{name}_factors"
            rate *= band(path, column, policy[column], segment=segment, coverage=coverage)
        return rate * float(kind["physical_damage_factor"] or 1)

    def gl(policy, revised):
        state, code = policy["state"], policy["class_code"]
        place = {"state": state, "territory": policy["territory"]}
        place = place if policy["coverage"] == "premises" else {"region": state}
        (cost,) = rows(f"results/gl/tables/{policy['coverage']}_loss_costs", class_code=code, **place)
        rate, segment = float(cost["proposed_loss_cost" if revised else "current_loss_cost"]), cost["segment"]
        for row in rows("reviews/gl/manual/exposure_bases", segment=segment, class_code=code):
            rate /= float(row["unit"])
        rate *= band(
            "reviews/gl/manual/deductible_discounts", "deductible", policy["deductible"], segment=segment
        )
        if policy["limit"] != "100000":
            (kind,) = rows("reviews/ilf/manual/class_tables", class_code=code)
            folder = "results/ilf/tables" if revised else "reviews/ilf/manual"
            (row,) = rows(f"{folder}/occurrence_factors", ilf_table=kind["ilf_table"], limit=policy["limit"])
            rate *= float(row["selected_factor" if revised else "current_factor"])
        if policy["type_of_policy"] != "10":
            folder = "results/package/tables" if revised else "reviews/package/manual"
            keys = {"state": state, "type_of_policy": policy["type_of_policy"], "part": "liability"}
            (row,) = rows(f"{folder}/package_factors", **keys)
            rate *= float(row["selected_factor" if revised else "factor"])
        return rate

    book = csv.DictReader(policies.read_text("utf-8").splitlines())
    book = [policy for line, policy in enumerate(book, 2) if lines is None or line in lines]
    return {
        manual: [
            float(policy["exposure"])
            * (gl if policy["coverage"] in ("premises", "products") else auto)(policy, manual == "revised")
            for policy in book
        ]
        for manual in ("current", "revised")
    }
