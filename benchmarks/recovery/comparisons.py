"""Each estimate of a book beside its truth, as rows of `figure`, `estimate` and `truth`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.recovery.books import Book

Pairs = Iterator[pd.DataFrame]
INDICATIONS = {"auto": "auto {segment} {coverage}", "gl": "gl {segment}"}
_LIMITS = (500_000, 1_000_000, 5_000_000)


def named(rows: pd.DataFrame, pattern: str) -> list[str]:
    return [pattern.format(**row) for row in rows.to_dict("records")]


def _pairs(rows: pd.DataFrame, figure: str, estimate: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"figure": named(rows, figure), "estimate": estimate, "truth": rows["truth"]})


def indications(book: Book) -> Pairs:
    for review, figure in INDICATIONS.items():
        rows = book.beside_truth(review, "statewide_indication", "indicated_change")
        yield _pairs(rows, figure, rows["indicated_change"])
    yield _ilf_headline(book)
    yield _package_headlines(book)


def _ilf_headline(book: Book) -> pd.DataFrame:
    """The truth is the change to the true factors, at the review's own weights."""
    tables = book.result("ilf", "table_changes").set_index("ilf_table")
    rows = book.beside_truth(
        "ilf", "occurrence_factors", "indicated_factor", book.result("ilf", "limit_changes")
    )
    weights = rows["loss_weight"] * rows["ilf_table"].map(tables["loss_weight"])
    headline = tables.loc[["all"]].assign(
        truth=weights @ rows["truth"] / (weights @ rows["current_factor"]) - 1
    )
    return _pairs(headline, "ilf headline", headline["indicated_change"])


def _package_headlines(book: Book) -> pd.DataFrame:
    rows = book.beside_truth("package", "package_factors", "indicated_change")
    truths = {
        state: np.average(own["truth"], weights=own["aggregate_loss_cost"])
        for state, own in rows.groupby("state")
    }
    headlines = book.result("package", "package_factors").query("type_of_policy == 'all' and part == 'all'")
    headlines = headlines.assign(truth=headlines["state"].map(truths))
    return _pairs(headlines, "package headline", headlines["indicated_change"])


def experience_ratios(book: Book) -> Pairs:
    for review, figure in INDICATIONS.items():
        rows = book.beside_truth(review, "statewide_indication", "indicated_change")
        for name in (figure, f"{review}, all together"):
            yield _pairs(rows, name, rows["average_experience_ratio"] - 1)
    yield _with_pooled_storms(book)


def _with_pooled_storms(book: Book) -> pd.DataFrame:
    """What `otc` would be if the normal were a ratio of sums, and not a mean of yearly ratios."""
    years = book.result("auto", "wind_water").query("accident_year != 'all'").groupby(["state", "segment"])
    pooled = years["losses"].sum() / years["other_losses"].sum()
    factors = (pooled / (1 + years["wind_water_ratio"].mean())).rename("factor").reset_index()
    rows = book.beside_truth("auto", "statewide_indication", "indicated_change").query("coverage == 'otc'")
    rows = rows.merge(factors)
    return _pairs(
        rows, "auto otc, if storm years were pooled", rows["average_experience_ratio"] * rows["factor"] - 1
    )


def trends(book: Book) -> Pairs:
    fits = book.beside_truth("auto", "trend_fits", "annual_change").query("region == 'multistate'")
    fits = fits[fits["points"] == fits.groupby("loss_type")["points"].transform("max")]
    yield _pairs(fits, "auto {loss_type} severity", fits["annual_change"])
    prices = book.beside_truth("auto", "ocn_trend", "indicated_trend")
    yield _pairs(prices, "auto original cost new", prices["indicated_trend"])
    fits = book.beside_truth("gl", "severity_trend", "annual_trend").query("years == 8")
    yield _pairs(fits, "gl {loss_type} severity", fits["annual_trend"])


def relativities(book: Book) -> Pairs:
    rows = book.beside_truth("auto", "territory_indication", "index_to_state")
    statewide = book.result("auto", "territory_indication").query("territory == 'all'")
    rows = rows.merge(statewide, on=["state", "segment", "coverage"], suffixes=("", "_of_state"))
    yield _pairs(rows, "auto territory", rows["index_to_state"])
    own = rows["experience_ratio"] / rows["experience_ratio_of_state"]
    yield _pairs(rows, "auto territory, before credibility", own)

    for review, key in (("gl", "segment"), ("package", "coverage")):
        rows = book.beside_truth(review, "relativities", "balanced_relativity")
        if review == "package":  # its liability relativities are the GL review's
            rows = rows[~rows["coverage"].isin(book.truth("gl", "relativities")["segment"])]
        rows = rows.dropna(subset="formula_relativity")
        yield _pairs(rows, review + " {variable}", rows["balanced_relativity"])
        # A fit fixes only the product of its variables, so each is brought to a mean of 1.
        totals = rows.assign(weighted=rows["weight"] * rows["formula_relativity"])
        totals = totals.groupby(["region", key, "variable"])[["weight", "weighted"]].transform("sum")
        own = rows["formula_relativity"] * totals["weight"] / totals["weighted"]
        yield _pairs(rows, review + " {variable}, before credibility", own)
    rows = book.beside_truth("gl", "class_credibility", "class_index")
    yield _pairs(rows, "gl products class", rows["class_index"])


def limit_factors(book: Book) -> Pairs:
    rows = book.beside_truth("ilf", "occurrence_factors", "indicated_factor")
    rows = rows[rows["limit"].isin(_LIMITS)]
    yield _pairs(rows, "factor at ${limit:,}", rows["indicated_factor"])
    for column, figure in (
        ("limited_average_severity", "limited severity at $100,000, in percent"),
        ("alae", "ALAE per occurrence, in percent"),
    ):
        rows = book.beside_truth("ilf", "occurrence_factors", column).query("limit == 100_000")
        yield _pairs(rows.assign(truth=1.0), figure, rows[column] / rows["truth"])


COMPARISONS = {
    "Indications": indications,
    "Experience ratios, before credibility": experience_ratios,
    "Fitted trends": trends,
    "Relativities": relativities,
    "Limit factors": limit_factors,
}
