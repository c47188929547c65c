"""The property cells against plain loops over the records, on a small book whose years end on 31 March."""

import random
import statistics
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import product
from math import prod

import numpy as np
import pandas as pd
import pytest

from losscost.errors import InputError
from losscost.results.tables import write_table
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_tables, table_files
from losscost.reviews.package.keys import PROPERTY
from tests.experience.package.property_books import with_records
from tests.records.books import AMOUNTS, POLICY, accident_year, load, submit, valuations
from tests.reviews.filings import assert_same_results, figure

EVALUATION, LATEST = date(2021, 6, 30), 2021
STATES, TYPES, CLASSES = ("SD", "IA"), ("10", "32", "36"), ("00100", "00200")
SPANS = {"group_1": 3, "group_2": 4, "special_causes": 3, "inland_marine": 3}
LOSS_TREND, GROWTH, THRESHOLD, BASE = 0.12, 0.02, 20_000, 2_000
FACTORS = {key: 0.8 + 0.01 * n for n, key in enumerate(product(STATES, TYPES[1:], PROPERTY))}
LOSS_COSTS = {key: 2 + 0.1 * n for n, key in enumerate(product(STATES, PROPERTY, CLASSES))}
CHANGES = {date(2018, 1, 1): 0.1, date(2020, 1, 1): -0.04}
SETTINGS = f"""
kind = "package"
states = ["SD", "IA"]
evaluation_date = {EVALUATION}
effective_date = 2022-04-01
limits = {{ minimum_implicit_factor = 0.5, maximum_implicit_factor = 1.5, maximum_package_factor = 1.0 }}
experience_years = {{ {", ".join(f"{coverage} = {years}" for coverage, years in SPANS.items())} }}
group_1.large_loss_threshold = {THRESHOLD}
group_2.base_deductible = {BASE}
inland_marine.loss_adjustment_factor = 1.2
[credibility]
group_1 = {{ type_of_policy = 1e6, territory = 1e6 }}
group_2 = {{ type_of_policy = 1e6 }}
special_causes = {{ type_of_policy = 1e6, class_group = 1e6 }}
[property_trend]
""" + "\n".join(f"{c} = {{ loss = {LOSS_TREND}, amount_of_insurance = {GROWTH} }}" for c in PROPERTY)


def draw_book():
    draw, premiums, losses = random.Random(5), [], []
    for number in range(1500):
        coverage, start = draw.choice(PROPERTY), date(2014, 1, 1) + timedelta(draw.randint(0, 2600))
        policy = POLICY | {
            **{"policy_id": f"P{number}", "line": "property", "coverage": coverage, "limit": ""},
            **{"state": draw.choice(STATES), "territory": draw.choice(["001", "002"])},
            **{"class_code": draw.choice([*CLASSES * 8, "00999"]), "type_of_policy": draw.choice(TYPES)},
            **{"deductible": draw.choice([0, 250, 1000]), "attachment": draw.choice([0] * 20 + [100000])},
        }
        insured = round(draw.uniform(2e5, 4e5) * 1.05 ** (start.year - 2014), -2)
        written = policy | {
            **{"accounting_date": start, "effective_date": start, "expiration_date": start + timedelta(365)},
            **{
                "exposure": insured / 100,
                "premium": draw.randint(5000, 9000),
                "amount_of_insurance": insured,
            },
            **{"rate_modification": draw.choice([0.9, 1]), "loss_cost_multiplier": 1.5},
            "package_factor": draw.choice(["", 0.7]),
        }
        premiums.append(written | {"began": start})
        if draw.random() < 0.2:
            day = start + timedelta(200)
            refund = {"exposure": -round(insured / 300), "premium": -2000, "began": start}
            premiums.append(written | refund | {"accounting_date": day, "effective_date": day})
        for claim in range(draw.randint(0, 2)):
            day = start + timedelta(draw.randint(0, 199))
            facts = (
                policy
                | dict.fromkeys(AMOUNTS, 0)
                | {"occurrence_id": f"{number}-{claim}", "accident_date": day}
            )
            size = 1 + round(draw.lognormvariate(7.5, 1.5) * (5 if day.year == 2018 else 1))
            losses.append(facts | {"accounting_date": day, "reserve_indemnity": size})
            settled = {
                "paid_indemnity": size * draw.choice([0, 1, 1, 2]),
                "reserve_indemnity": -size,
                "paid_alae": 90,
            }
            losses.append(facts | settled | {"accounting_date": day + timedelta(draw.randint(1, 900))})
    return premiums, losses


PREMIUMS, LOSSES = draw_book()


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("property")
    submit(root, "premium/all.csv", PREMIUMS)
    submit(root, "losses/all.csv", LOSSES)
    manual = {
        "implicit_factors": ("state,type_of_policy,coverage,factor", [(*k, v) for k, v in FACTORS.items()]),
        "package_factors": (
            "state,type_of_policy,part,factor",
            product(STATES, TYPES[1:], ["property"], [0.9]),
        ),
        "property_loss_costs": (
            "state,coverage,class_code,loss_cost",
            [(*k, v) for k, v in LOSS_COSTS.items()],
        ),
        "property_classes": (
            "coverage,class_code,class_group",
            [
                (coverage, code, code[2])
                for coverage in ("special_causes", "inland_marine")
                for code in CLASSES
            ],
        ),
        "loss_cost_changes": (
            "state,coverage,effective_date,change",
            [("SD", "inland_marine", *change) for change in CHANGES.items()],
        ),
    }
    folder = root / "reviews" / "package"
    (folder / "manual").mkdir(parents=True)
    (folder / "review.toml").write_text(SETTINGS)
    for name, (header, rows) in manual.items():
        pd.DataFrame(rows, columns=header.split(",")).to_csv(folder / "manual" / f"{name}.csv", index=False)
    load(root)
    return root


@pytest.fixture(scope="module")
def inputs(root):
    return with_records(root)


@pytest.fixture(scope="module")
def review(inputs):
    return Calculation(inputs).finish()


def period(year):
    return 2023.25 - (year - 0.25)


def is_used(row):
    return not row["attachment"] and row["class_code"] in CLASSES and row["accounting_date"] <= EVALUATION


def cell_of(row, year):
    coverage = row["coverage"]
    group = f"0{row['class_code'][2]}" if coverage in ("special_causes", "inland_marine") else "all"
    place = row["territory"] if coverage == "group_1" else "all"
    return row["state"], coverage, row["type_of_policy"], group, place, year


def looped_loss_costs():
    found = defaultdict(float)
    for row in filter(is_used, PREMIUMS):
        state, coverage, code = row["state"], row["coverage"], row["type_of_policy"]
        factor = FACTORS.get((state, code, coverage), 1)
        amount = row["exposure"] * LOSS_COSTS[state, coverage, row["class_code"]] * factor
        if coverage == "inland_marine":
            level = prod(
                1 + change for day, change in CHANGES.items() if state == "SD" and day > row["began"]
            )
            amount = row["premium"] * level / (row["rate_modification"] * 1.5)
            amount *= 1 if code == "10" else factor / (row["package_factor"] or factor)
        term = (row["expiration_date"] - row["effective_date"]).days
        for day in range(term):
            if (year := accident_year(row["effective_date"] + timedelta(day), EVALUATION)) <= LATEST:
                found[cell_of(row, year)] += amount / term * (1 + GROWTH) ** period(year)
    return found


def looped_development(coverage):
    """Each accident year's factor to ultimate."""
    values = defaultdict(float)
    for row in (row for row in LOSSES if row["coverage"] == coverage and not row["attachment"]):
        year = accident_year(row["accident_date"], EVALUATION)
        for age, day in valuations(year, EVALUATION):
            values[year, age] += sum(row[name] for name in AMOUNTS) * (row["accounting_date"] <= day)
    links = {}
    for age in {age - 12 for _, age in values if age > 15}:
        years = [year for year, later in values if later == age + 12]
        links[age] = sum(values[y, age + 12] for y in years) / sum(values[y, age] for y in years)
    return {y: prod(link for age, link in links.items() if age >= 15 + 12 * (LATEST - y)) for y, _ in values}


def looped_losses(loss_costs):
    occurrences, found, whole = defaultdict(list), defaultdict(float), 0
    for row in filter(is_used, LOSSES):
        occurrences[row["occurrence_id"]].append(row)
    development = {coverage: looped_development(coverage) for coverage in PROPERTY}
    for rows in occurrences.values():
        coverage, year = rows[0]["coverage"], accident_year(rows[0]["accident_date"], EVALUATION)
        if year > LATEST:
            continue
        indemnity = sum(row["paid_indemnity"] + row["reserve_indemnity"] for row in rows)
        alae, trend = sum(row["paid_alae"] for row in rows), (1 + LOSS_TREND) ** period(year)
        amount = (indemnity + alae) * trend
        if coverage == "group_1":
            whole, amount = whole + amount * development[coverage][year], min(amount, THRESHOLD)
        elif coverage == "group_2" and indemnity:
            amount = max((indemnity + rows[0]["deductible"]) * trend - BASE, 0) + alae * trend
        elif coverage == "inland_marine":
            amount = indemnity * trend * 1.2
        found[cell_of(rows[0], year)] += amount * development[coverage][year]

    def total(amounts, state, coverage, year):
        return sum(
            amount for key, amount in amounts.items() if (key[:2], key[-1]) == ((state, coverage), year)
        )

    capped, factors = sum(amount for key, amount in found.items() if key[1] == "group_1"), {}
    for place in product(STATES, ("group_2", "special_causes")):
        years = {y: (total(found, *place, y), total(loss_costs, *place, y)) for y in range(2014, LATEST + 1)}
        median = statistics.median(losses / volume for losses, volume in years.values() if volume > 0)
        normal = {y: min(losses, 1.5 * median * volume) for y, (losses, volume) in years.items()}
        spread = sum(losses for losses, _ in years.values()) / sum(normal.values())
        factors |= {(*place, y): normal[y] / losses * spread for y, (losses, _) in years.items() if losses}
    assert whole > 1.2 * capped and min(factors.values()) < 0.9  # both treatments are at work
    return {
        k: v * (whole / capped if k[1] == "group_1" else factors.get((*k[:2], k[-1]), 1))
        for k, v in found.items()
    }


def test_cells_and_volumes_agree_with_plain_loops(review):
    loss_costs = looped_loss_costs()
    losses, cells, volumes = looped_losses(loss_costs), defaultdict(lambda: np.zeros(3)), defaultdict(float)
    for key in loss_costs.keys() | losses.keys():
        (state, coverage, code, group, place, year), volume = key, loss_costs.get(key, 0)
        if coverage in ("inland_marine", "crime", "fidelity") and code != "10" and year == LATEST:
            volumes[state, coverage, code] += volume
        if coverage == "inland_marine":
            state, code = "multistate", code if code == "10" else "3X"
        if year > LATEST - SPANS.get(coverage, 0):
            cells[state, coverage, code, group, place] += [
                volume * (year == LATEST),
                volume,
                losses.get(key, 0),
            ]
    built = {tuple(row[:5]): row[5:8] for row in review["cells"].frame().to_numpy().tolist()}
    assert built.keys() == cells.keys()
    for key, (latest, volume, amount) in cells.items():
        assert built[key] == pytest.approx([latest, volume, amount / volume], rel=1e-4, abs=1e-5), key
    found = {tuple(row[:3]): row[3] for row in review["package_volumes"].frame().to_numpy().tolist()}
    assert found == pytest.approx(volumes, rel=1e-4)


def test_what_is_left_out_is_counted(review):
    premium = review["left_out"].frame().query("kind == 'premium'")
    unused = [row for row in PREMIUMS if row["accounting_date"] <= EVALUATION and not is_used(row)]
    assert (premium["records"].sum(), premium["amount"].sum()) == (
        len(unused),
        sum(r["premium"] for r in unused),
    )
    assert premium["reason"].nunique() == 3


def test_a_property_only_book_needs_no_other_review(review):
    assert [note.text for note in review.notes if note.warning] == [] and review.failures == {}
    assert (
        review.headlines().notna().all(axis=None)
        and not review["package_factors"].has(part="liability").any()
    )


def test_trends_are_fitted_unless_selected(root):
    fitted = Calculation(with_records(root, "property_trend={}"))
    points = (
        fitted["property_trend_points"]
        .frame()
        .query("coverage == 'group_1' and trend == 'amount_of_insurance'")
    )
    slope = np.polyfit(points["accident_year"], np.log(points["average"]), 1)[0]
    found = figure(
        fitted, "property_trends", "selected_trend", coverage="group_1", trend="amount_of_insurance"
    )
    assert found == round(np.exp(slope) - 1, 3)
    growth = fitted["property_trends"].where(trend="amount_of_insurance").key("indicated_trend")
    assert growth.mean() == pytest.approx(0.05, abs=0.01)
    trends = fitted["property_trends"].key("selected_trend")
    assert ((trends >= -0.05) & (trends <= 0.10)).all()


def test_exported_tables_give_the_same_results(inputs, review, tmp_path):
    for table in review.kind.tables.values():
        if table.folder == "experience":
            write_table(review[table], tmp_path / "experience")
    assert_same_results(Calculation(read_tables(inputs, table_files(tmp_path))), review)


def test_a_state_gets_the_same_answer_alone(inputs, review):
    alone = Calculation(inputs.with_settings(['states=["IA"]']))["package_factors"].frame()
    together = review["package_factors"].frame().query("state == 'IA'").reset_index(drop=True)
    pd.testing.assert_frame_equal(alone, together, check_exact=True)


@pytest.mark.parametrize(
    "thinned",
    [
        lambda rows: rows.assign(
            losses=rows["losses"] * (rows["state"] == "IA"), occurrences=0, deductibles=0
        ),
        lambda rows: rows.query("state == 'IA'"),
        lambda rows: rows.query(f"accident_year == {LATEST}"),
        lambda rows: rows.query("coverage == 'group_2'"),
        lambda rows: rows.assign(aggregate_loss_cost=0.0),
    ],
    ids=["no claims", "no state", "one year", "one coverage", "no exposure"],
)
def test_thin_records_give_an_answer(inputs, thinned):
    tables = {
        name: frame[:0]
        for name, frame in inputs.tables.items()
        if name in ("triangles", "occurrence_sizes", "insured_values")
    }
    tables["property_experience"] = thinned(inputs.tables["property_experience"])
    thin = Calculation(replace(inputs.with_settings(["property_trend={}"]), tables=inputs.tables | tables))
    assert thin.failures == {} and any("too little data" in note.text for note in thin.notes)
    assert np.isfinite(thin["package_factors"].key("selected_change")).all()
    assert np.isfinite(thin["cells"].key("experience_ratio")).all()


def test_absent_manual_tables_are_named(root):
    with pytest.raises(InputError, match=r"property_loss_costs\.csv is missing"):
        with_records(root, property_loss_costs=None)
    plain = Calculation(with_records(root, property_classes=None, loss_cost_changes=None))
    assert sum("is absent" in note.text for note in plain.notes) == 2
    assert set(plain["cells"].key("class_group")) == {"all"} and plain.failures == {}
