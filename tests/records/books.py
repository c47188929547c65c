"""Small books of records for tests, and what they should come to by plain loops."""

import csv
import random
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

import pandas as pd

from losscost.project import Project
from losscost.records import History, refresh

POLICY = {
    **{"company": "ACME", "policy_id": "P1", "line": "gl", "coverage": "premises", "state": "SD"},
    **{"territory": "001", "class_code": "10010", "type_of_policy": "10", "limit": 1000000, "deductible": 0},
}
AMOUNTS = ("paid_indemnity", "paid_alae", "reserve_indemnity", "reserve_alae")
SEGMENTS = pd.DataFrame({"coverage": "premises", "class_code": ["10010", "00702"], "segment": ["olt", "mc"]})


def premium(**changes):
    dates = {"accounting_date": "2019-01-15", "effective_date": "2019-01-01", "expiration_date": "2020-01-01"}
    return POLICY | dates | {"exposure": 365, "premium": 730} | changes


def loss(**changes):
    claim = {"occurrence_id": "C1", "accident_date": "2019-05-20", "accounting_date": "2019-06-15"}
    return (
        POLICY | claim | {"loss_type": "bi"} | dict.fromkeys(AMOUNTS, 0) | {"paid_indemnity": 100} | changes
    )


def submit(root, name, rows):
    """Write rows to inbox/<name>, and return the path."""
    path = root / "inbox" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(
            file, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n"
        )
        writer.writeheader()
        writer.writerows(rows)
    return path


def load(root, **options):
    return refresh(Project(root), **{"with_gx": False} | options)


def verification_table(root, name):
    return pd.read_csv(root / "results" / "verification" / f"{name}.csv", dtype=str, keep_default_na=False)


def triangles(root, evaluation=date(2021, 3, 31), cap=100_000, kind="losses", segments=SEGMENTS):
    with History(Project(root), evaluation) as history:
        return history.query(f"triangles/{kind}", {"cap": cap, "first_year": None}, {"segments": segments})


def random_book(seed, policies=60):
    """Premium and losses with offsets, reopenings, recoveries, audits, cancellations and awkward dates."""
    draw = random.Random(seed)
    edges = [date(2016, 2, 29), date(2020, 2, 29)]
    edges += [
        date(year, *day) for year in range(2016, 2022) for day in ((3, 31), (4, 1), (6, 30), (12, 31), (1, 1))
    ]

    def later(day, most):
        near = [edge for edge in edges if 0 <= (edge - day).days <= most]
        return draw.choice(near) if near and draw.random() < 0.4 else day + timedelta(draw.randint(0, most))

    def dollars(most):
        return Decimal(draw.randint(1, most * 100)) / 100

    premiums, losses = [], []
    for number in range(policies):
        policy = POLICY | {
            "company": draw.choice(["ACME", "Zenith"]),
            "policy_id": f"P{number}",
            "state": draw.choice(["SD", "IA"]),
            "class_code": draw.choice(["10010", "00702", "00702", "99999"]),
            "deductible": draw.choice([0, 0, 500]),
            "attachment": draw.choice([0] * 9 + [1000000]),
        }
        start = later(date(2015, 6, 1), 2000)
        end = start + timedelta(draw.choice([1, 182, 365, 366, 1096]))
        span = {"effective_date": start, "expiration_date": end}
        premiums.append(
            policy
            | span
            | {"accounting_date": later(start, 60), "exposure": dollars(900), "premium": dollars(9000)}
        )
        if draw.random() < 0.5:  # an audit or a cancellation
            sign, first = draw.choice([1, -1]), draw.choice([start, start + (end - start) // 2])
            change = {
                "accounting_date": later(end, 500),
                "exposure": sign * dollars(90),
                "premium": sign * dollars(900),
            }
            premiums.append(policy | span | change | {"effective_date": first})
        for claim in range(draw.randint(0, 3)):
            day = later(start, (end - start).days - 1)
            facts = policy | {"occurrence_id": f"{number % 40}-{claim}-{number // 40}", "accident_date": day}
            reserves, booked = defaultdict(Decimal), []
            for _ in range(draw.randint(1, 7)):
                day, loss_type = later(day + timedelta(1), 300), draw.choice(["bi", "bi", "pd", "med_pay"])
                row = facts | {"accounting_date": day, "loss_type": loss_type}
                row |= {
                    "paid_indemnity": draw.choice([0, 1, 1, -1]) * dollars(70_000),
                    "paid_alae": dollars(900),
                }
                for name, most in (("reserve_indemnity", 150_000), ("reserve_alae", 5000)):
                    balance = draw.choice([0, dollars(most)])
                    row[name], reserves[loss_type, name] = balance - reserves[loss_type, name], balance
                booked.append(row)
            if draw.random() < 0.25:  # a correction: an offset and a new record, on one day
                day, amount = later(day + timedelta(1), 400), dollars(5000)
                fix = draw.choice(
                    [{"class_code": "10010"}, {"accident_date": facts["accident_date"] - timedelta(400)}]
                )
                blank = facts | dict.fromkeys(AMOUNTS, 0) | {"accounting_date": day, "loss_type": "bi"}
                booked += [blank | fix | {"paid_indemnity": amount}, blank | {"paid_indemnity": -amount}]
            losses += booked
    return premiums, losses


def accident_year(day, evaluation):
    last_month = (evaluation.month - 3) or 12
    return day.year + (day.month > last_month)


def valuations(year, evaluation):
    """Each age of an accident year, with its last day."""
    latest = evaluation.year - (evaluation.month == 3)
    return [
        (15 + 12 * n, evaluation.replace(year=evaluation.year - latest + year + n))
        for n in range(latest - year + 1)
    ]


def looped_losses(losses, evaluation, cap):
    """{(state, segment, loss type, basis, year, age): {measure: value}}, from first principles."""
    segments, occurrences = (
        dict(zip(SEGMENTS["class_code"], SEGMENTS["segment"], strict=True)),
        defaultdict(list),
    )
    for row in losses:
        if row["accounting_date"] <= evaluation:
            occurrences[row["company"], row["coverage"], row["occurrence_id"]].append(row)
    cells = defaultdict(lambda: defaultdict(float))
    for rows in occurrences.values():
        last = max(rows, key=lambda row: (row["accounting_date"], sum(row[name] for name in AMOUNTS)))
        if last["attachment"] or last["class_code"] not in segments:
            continue
        year = accident_year(last["accident_date"], evaluation)
        for age, day in valuations(year, evaluation):
            booked = [row for row in rows if row["accounting_date"] <= day]
            for basis, parts in (("paid", ["paid"]), ("incurred", ["paid", "reserve"])):
                whole = sum(row[f"{part}_indemnity"] for row in booked for part in parts)
                for loss_type in {row["loss_type"] for row in booked}:
                    own = [row for row in booked if row["loss_type"] == loss_type]
                    amount = sum(row[f"{part}_indemnity"] for row in own for part in parts)
                    kind = "deductible" if last["deductible"] else "full"
                    cell = cells[last["state"], segments[last["class_code"]], loss_type, kind, year, age]
                    cell[f"{basis}_indemnity"] += float(amount * cap / whole if whole > cap else amount)
                    cell[f"{basis}_alae"] += float(sum(row[f"{part}_alae"] for row in own for part in parts))
                    cell[f"{basis}_claims"] += amount > 0
                    first = min(
                        (
                            row["accounting_date"].year,
                            (row["accounting_date"].month - 1) // 3,
                            row["loss_type"],
                        )
                        for row in rows
                    )
                    cell[f"{basis}_occurrences"] += whole > 0 and loss_type == first[2]
    return cells


def looped_premium(premiums, evaluation):
    """{(state, segment, year, age): {measure: value}}, earning one day at a time."""
    segments = dict(zip(SEGMENTS["class_code"], SEGMENTS["segment"], strict=True))
    cells = defaultdict(lambda: defaultdict(float))
    for row in premiums:
        if row["attachment"] or row["class_code"] not in segments:
            continue
        term = (row["expiration_date"] - row["effective_date"]).days
        days = defaultdict(int)
        for day in range(term):
            days[accident_year(row["effective_date"] + timedelta(day), evaluation)] += 1
        for year, count in days.items():
            for age, day in valuations(year, evaluation):
                if row["accounting_date"] <= day:
                    for name in ("premium", "exposure"):
                        cell = cells[row["state"], segments[row["class_code"]], year, age]
                        cell[f"earned_{name}"] += float(row[name]) * count / term
    return cells
