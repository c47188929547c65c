"""Figures, headings and codes as an actuary reads them."""

from losscost.methods.rounding import round_half_up
from losscost.reviews.tables import ALL, Column

_CAPITALS = {"alae", "bi", "gl", "ilf", "ipmf", "lae", "ocn", "otc", "pd", "pmf", "ulae"}
_PHRASES = {
    "wind water": "wind and water",
    "r squared": "R squared",
    "med pay": "medical payments",
    "credibility weighted": "credibility-weighted",
    "group 1": "group I",
    "group 2": "group II",
}
_NAMES = {
    ALL: "All",
    "ttt": "Trucks, tractors and trailers",
    "ppt": "Private passenger types",
    "bi": "Bodily injury",
    "pd": "Property damage",
    "otc": "Other than collision",
    "specified_causes": "Specified causes of loss",
    "school_church_buses": "School and church buses",
    "taxis_limousines": "Taxis and limousines",
    "MULTILINE": "Multiline",
    "no_fault": "No-fault states",
    "tort": "Tort states",
    "mc": "Manufacturers and contractors",
    "olt": "Owners, landlords and tenants",
    "local_products": "Local products",
    "premises_operations": "Premises/operations",
    "products_completed_operations": "Products/completed operations",
    "group_1": "Basic group I",
    "group_2": "Basic group II",
    "special_causes": "Special causes of loss",
}
_TYPES_OF_POLICY = {
    "10": "Monoline",
    "31": "Motel/hotel",
    "32": "Apartment",
    "33": "Office",
    "34": "Mercantile",
    "35": "Institutional",
    "36": "Services",
    "37": "Industrial/processing",
    "38": "Contractors",
    "3X": "All packages",
}
_MONEY_KEYS = ("limit", "deductible", "original_cost_new", "bound", "point")
MOST_FIXED_DECIMALS = 10
"""A column that is declared with more is shown in scientific notation."""


def heading(name: str, *, capital: bool = True) -> str:
    """A table's, a column's or a step's name in words: `ulae_ratio` is "ULAE ratio"."""
    text = " ".join(word.upper() if word in _CAPITALS else word for word in name.split("_"))
    for phrase, better in _PHRASES.items():
        text = f" {text} ".replace(f" {phrase} ", f" {better} ").strip()
    return text[:1].upper() + text[1:] if capital else text


def level_name(key: Column, level: object) -> str:
    """A key's value in words: `olt` is "Owners, landlords and tenants", and the limit 100000 is "100,000"."""
    text = str(level)
    if key.name == "type_of_policy" and text in _TYPES_OF_POLICY:
        return f"{text} {_TYPES_OF_POLICY[text]}"
    if text.isdecimal():
        return f"{int(text):,}" if is_money(key) else text
    if text.startswith("state_group_"):
        return f"State group {text.removeprefix('state_group_').upper()}"
    return _NAMES.get(text) or heading(text)


def is_money(key: Column) -> bool:
    return key.name.endswith(_MONEY_KEYS) or key.unit == "dollars"


def figure_text(column: Column, value: object) -> str:
    """A cell as an exhibit prints it. A missing figure is empty."""
    if not isinstance(value, int | float):
        return {"true": "Yes", "false": "No"}.get(str(value), "") if column.unit == "flag" else str(value)
    if value != value:
        return ""
    if column.decimals > MOST_FIXED_DECIMALS:
        return f"{value:.4E}"
    if column.unit == "change":
        decimals = max(column.decimals - 2, 0)
        percent = float(round_half_up(100 * value, decimals))
        return f"{percent:{'+' if percent else ''},.{decimals}f}%"
    return f"{float(round_half_up(value, column.decimals)):{_grouping(column)}.{column.decimals}f}"


def excel_format(column: Column) -> str:
    """The number format under which a spreadsheet shows what `figure_text` does."""
    if column.decimals > MOST_FIXED_DECIMALS:
        return "0.0000E+00"
    decimals = max(column.decimals - 2, 0) if column.unit == "change" else column.decimals
    digits = ("#,##0" if _grouping(column) else "0") + ("." + "0" * decimals if decimals else "")
    if column.unit != "change":
        return digits
    least = f"0.{'0' * (decimals + 2)}5"  # a change that shows as zero has no sign
    return f"[>={least}]+{digits}%;[<=-{least}]-{digits}%;{digits}%"


def _grouping(column: Column) -> str:
    """A year has no thousands separator."""
    return "" if column.unit == "integer" and not is_money(column) else ","
