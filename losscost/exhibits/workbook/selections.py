"""The sheet of selections: the settings that formulas use, as cells to type in, and then the others."""

import re

from losscost.exhibits.selections import meaning_of, reason_for, setting_text, settings_of, state_of
from losscost.exhibits.workbook.figures import Figure, Figures
from losscost.exhibits.workbook.page import Page, lines_in
from losscost.exhibits.workbook.plan import Plan, headed_plan
from losscost.reviews.settings import ReviewSettings

SELECTIONS = "Selections"


def plan_selections() -> Plan:
    meaning = (
        "The settings of review.toml. Type in a yellow cell and the exhibits follow; formulas call it by its "
        "key, with _ for each dot. To keep a change, put it in review.toml and run the review again."
    )
    return headed_plan(
        SELECTIONS, meaning, {"Setting": 42, "Value": 16, "Meaning": 52, "Reason": 56}, range(1, 2)
    )


def write_selections(page: Page, figures: Figures, state: str | None) -> dict[str, str]:
    """Returns the cell of each defined name."""
    settings, plan, addresses = figures.calculation.settings, page.plan, figures.addresses
    live, cells, before = _in_order(settings, list(addresses.names)), {}, ("", "")
    _band(page, "Selections that the formulas use")
    for key in live:
        cells[addresses.names[key]] = f"={SELECTIONS}!$B${plan.end + 1}"
        value = addresses.values[key]
        style = page.styles("selection wrapped", _number_format(value))
        page.figure(plan.end, 1, Figure(value if value == value else "", "", "input"), style)
        page.worksheet.data_validation(plan.end, 1, plan.end, 1, _A_NUMBER)
        before = _describe(page, settings, key, before)

    _band(page, "Settings that take effect only in a new run")
    for key, setting in settings_of(settings).items():
        is_live = key in live or (isinstance(setting, list) and f"{key}.0" in live)
        if is_live or key.endswith(".reason") or (state and state_of(settings, key) not in ("", state)):
            continue
        page.text(plan.end, 1, setting_text(setting), "right wrapped lined")
        before = _describe(page, settings, key, before, lines=lines_in(setting_text(setting), 14))
    return cells


_A_NUMBER = {
    **{"validate": "decimal", "criteria": "between", "minimum": -(10**15), "maximum": 10**15},
    "error_message": "Type a number. A change or a trend is a fraction: 0.05 is 5%.",
}


def _band(page: Page, title: str) -> None:
    page.plan.starts.append(page.plan.end)
    for place in page.plan.widths:
        page.text(page.plan.end, place, "" if place else title, "band indented")
    page.plan.end += 1


def _in_order(settings: ReviewSettings, keys: list[str]) -> list[str]:
    """As in the settings. A selection that is not made goes with the nearest table that exists."""
    first: dict[str, int] = {}
    for number, key in enumerate(settings.by_key):
        for prefix in _prefixes(key):
            first.setdefault(prefix, number)
    return sorted(
        keys, key=lambda key: ([first.get(prefix, len(first)) for prefix in _prefixes(key)], _by_size(key))
    )


def _prefixes(key: str) -> list[str]:
    parts = key.split(".")
    return [".".join(parts[: n + 1]) for n in range(len(parts))]


def _by_size(key: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(15), key)


def _number_format(value: float) -> str:
    return "#,##0" if abs(value) >= 1000 and value % 1 == 0 else "General"


def _describe(
    page: Page, settings: ReviewSettings, key: str, before: tuple[str, str], lines: int = 1
) -> tuple[str, str]:
    """A meaning or a reason is not repeated from the row before."""
    plan = page.plan
    meaning, reason = meaning_of(settings, key).replace("`", ""), ""
    if settings.by_key.get(key, settings.by_key.get(f"{key}.0")) is not None:
        reason = reason_for(settings, key)
    now = meaning, f"{key.rpartition('.')[0].split('.')[:2]} {reason}" if reason else before[1]
    texts = {0: key, 2: meaning * (meaning != before[0]), 3: reason * (now[1] != before[1])}
    for place, text in texts.items():
        page.text(plan.end, place, text, f"indented wrapped lined {'quiet' if place == 2 else ''}")
    page.fit(plan.end, [lines, *(lines_in(text, plan.widths[place] - 3) for place, text in texts.items())])
    plan.end += 1
    return now
