"""All that a figure rests on, however deep: rows of files, settings and given figures."""

from itertools import groupby

from losscost.exhibits.explain.lines import Describer, Input
from losscost.exhibits.selections import reason_for
from losscost.formulas.terms import Cell, Setting

MOST_LISTED, _MOST_SPANS = 20, 6


def foundations(describer: Describer, root: Cell) -> list[str]:
    calculation = describer.calculation
    seen: set[Input] = {root}
    waiting = [root]
    while waiting:
        for item in describer.inputs(waiting.pop()):
            if item not in seen:
                seen.add(item)
                if isinstance(item, Cell):
                    waiting.append(item)

    files: dict[str, set[int]] = {}
    for cell in (item for item in seen if isinstance(item, Cell)):
        sheet = calculation[cell.table]
        if describer.is_read(cell):
            files.setdefault(describer.file(sheet.table), set()).add(int(sheet.lines[cell.row]))
        elif given := sheet.given.get((cell.row, cell.column)):
            files.setdefault(describer.file(sheet.table, given=True), set()).add(given.line)
    rows = [f"  {file}, {_spans(sorted(lines))}" for file, lines in sorted(files.items())]
    settings = _settings(describer, {item.key: item for item in seen if isinstance(item, Setting)})
    return ["", "In all, it rests on", *rows, *settings] if rows or settings else []


def _settings(describer: Describer, used: dict[str, Setting]) -> list[str]:
    """Those with a reason come first, and a reason that several share is given once."""
    settings = describer.calculation.settings
    keys = [key for key in settings.by_key if key in used and used[key].value == used[key].value]
    keys.sort(key=lambda key: not reason_for(settings, key))
    lines, before = [], ""
    for key in keys[:MOST_LISTED]:
        reason = reason_for(settings, key)
        lines.append(f"  {describer.setting(used[key], with_reason=reason != before)}")
        before = reason
    return lines + [f"  and {len(keys) - MOST_LISTED:,} more settings"] * (len(keys) > MOST_LISTED)


def _spans(lines: list[int]) -> str:
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0])]
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if len(spans) > _MOST_SPANS:
        return f"{len(lines):,} lines from {lines[0]} to {lines[-1]}"
    return f"line{'s' * (len(lines) > 1)} {', '.join(spans)}"
