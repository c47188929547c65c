"""The lines that describe one figure or setting."""

from collections.abc import Iterator, Sequence
from functools import partial

from losscost.exhibits.evaluation import members_of, value_of
from losscost.exhibits.formats import figure_text
from losscost.exhibits.selections import reason_for
from losscost.exhibits.wording import Wording, other_keys, plain_value
from losscost.formulas.terms import Call, Cell, Constant, Setting, Stated, Term
from losscost.reviews.calculation import Calculation
from losscost.reviews.tables import Table

Input = Cell | Setting
_LONGEST_LINE = 600


class Describer:
    def __init__(self, calculation: Calculation, overrides: Sequence[str]) -> None:
        self.calculation = calculation
        self._overridden = [text.partition("=")[0].strip() for text in overrides]

    def is_read(self, cell: Cell) -> bool:
        return cell.table in self.calculation.inputs.tables

    def is_given(self, cell: Cell) -> bool:
        return (cell.row, cell.column) in self.calculation[cell.table].given

    def term(self, cell: Cell) -> Term | None:
        """The formula that gave the figure. One that was read or given has none."""
        return None if self.is_given(cell) else self.calculation[cell.table].term(cell.row, cell.column)

    def inputs(self, cell: Cell) -> list[Input]:
        term = self.term(cell)
        return [] if term is None else list(dict.fromkeys(self._leaves(term)))

    def _leaves(self, term: Term) -> Iterator[Input]:
        """Of a choice, only the test and the side that was taken."""
        if isinstance(term, Setting) or (isinstance(term, Cell) and not self._is_key(term)):
            yield term
        members = members_of(term)
        if isinstance(term, Call) and term.name == "if":
            members = members[0], members[1 if value_of(members[0], self.calculation) else 2]
        if isinstance(term, Call) and term.name == "first_of" and _is_set(members[0]):
            members = members[:1]
        for member in members:
            yield from self._leaves(member)

    def _is_key(self, cell: Cell) -> bool:
        return cell.column in self.calculation[cell.table].table.key_names

    def keys(self, cell: Cell) -> str:
        sheet = self.calculation[cell.table]
        return "/".join(str(sheet.data[key][cell.row]) for key in sheet.table.key_names)

    def file(self, table: Table, *, given: bool = False) -> str:
        usual = f"given/{table.stem}.csv" if given else table.path
        path = self.calculation.inputs.files.get(usual)
        return usual.removesuffix(".csv") + (path.suffix if path else ".csv")

    def headline(self, item: Input, parent: Cell) -> str:
        """A name, a value and, if it was not computed, where it is from."""
        if isinstance(item, Setting):
            return self.setting(item)
        sheet, name = self.calculation[item.table], item.column
        if (item.table, item.row) != (parent.table, parent.row):
            name = f"{item.table}.{name} [{self.keys(item)}]"
        column, value = sheet.table.column(item.column), value_of(item, self.calculation)
        text = f"{name} = {self._figure(item)}"
        if column.unit == "change" and value == value:
            text += f" ({figure_text(column, value)})"
        if self.is_read(item):
            reason = (
                sheet.data["reason"][item.row]
                if "reason" in sheet.data and sheet.table.folder == "given"
                else ""
            )
            return f"{text}  from {self.file(sheet.table)}, line {sheet.lines[item.row]}{_quoted(reason)}"
        if given := sheet.given.get((item.row, item.column)):
            instead = "" if given.computed is None else f", in place of {plain_value(given.computed)}"
            place = f"{self.file(sheet.table, given=True)}, line {given.line}"
            return f"{text}  given in {place}{instead}{_quoted(given.reason)}"
        return text

    def setting(self, setting: Setting, *, with_reason: bool = True) -> str:
        if not _is_set(setting):
            return f"{setting.key} is not set"
        text = f"{setting.key} = {plain_value(setting.value)}"
        if any(f"{setting.key}.".startswith(f"{key}.") for key in self._overridden):
            return f"{text}  from --set"
        return f"{text}  setting{_quoted(reason_for(self.calculation.settings, setting.key) * with_reason)}"

    def working(self, cell: Cell) -> list[str]:
        """The formula with names, and again with numbers. For a given figure, the one that it stands over."""
        sheet = self.calculation[cell.table]
        term, given = sheet.term(cell.row, cell.column), sheet.given.get((cell.row, cell.column))
        if self.is_read(cell) or (given and given.computed is None):
            return []
        if term is None or isinstance(term, Constant):
            if sheet[cell.column].lacks(cell.row):
                return ["It does not apply to this row, or there is no data for it."]
            return ["The step's rule for this row; no other figure enters it."]
        if isinstance(term, Stated):
            return [f"Not a formula: {term.how}."]
        names, numbers = Wording(partial(self._name, cell)), Wording(self._number, each_member=True)
        lettered = names.repeated(term)
        (named, *named_parts), (filled, *filled_parts) = (
            names.lines(term, lettered),
            numbers.lines(term, lettered),
        )
        lines = ["The formula that it stands over:"] * bool(given) + [f"= {named}"]
        if not isinstance(term, Cell | Setting):
            lines.append(f"= {filled}")
        for part, in_names, in_numbers in zip(lettered, named_parts, filled_parts, strict=False):
            value = plain_value(value_of(part, self.calculation))
            lines += [f"  where {in_names}", f"          {in_numbers[2:]} = {value}"]
        return [line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]} ..." for line in lines]

    def _name(self, home: Cell, leaf: Cell | Setting | Stated, in_list: bool) -> str:
        if isinstance(leaf, Setting):
            return leaf.key
        if isinstance(leaf, Stated):
            return f"({leaf.how})"
        name = leaf.column if leaf.table == home.table else f"{leaf.table}.{leaf.column}"
        keys = {} if in_list else other_keys(self.calculation, leaf, home)
        return f"{name}[{'/'.join(str(there) for there, _ in keys.values())}]" if keys else name

    def _number(self, leaf: Cell | Setting | Stated, in_list: bool) -> str:
        return self._figure(leaf) if isinstance(leaf, Cell) else plain_value(leaf.value)

    def _figure(self, cell: Cell) -> str:
        """With its declared decimals if they show all of it, so that the arithmetic can be followed."""
        value = value_of(cell, self.calculation)
        if isinstance(value, float):
            fixed = f"{value + 0.0:.{self.calculation[cell.table].table.column(cell.column).decimals}f}"
            if float(fixed) == value:
                return fixed
        return plain_value(value)


def _is_set(term: Term) -> bool:
    return isinstance(term, Setting) and term.value == term.value


def _quoted(reason: str) -> str:
    printable = "".join(character if character.isprintable() else " " for character in reason)
    return f': "{printable}"' if reason else ""
