"""Each table's exhibit number, which is the same in the workbook, the report and every state's copy."""

from dataclasses import dataclass
from string import ascii_uppercase

from losscost.exhibits.formats import heading
from losscost.reviews.calculation import Calculation
from losscost.reviews.steps import Step
from losscost.reviews.tables import Table

_INPUT_SECTIONS = {
    "experience": "Experience",
    "manual": "Current manual",
    "external": "External data",
    "given": "External data",
    "borrowed": "External data",
}


@dataclass(frozen=True)
class Exhibit:
    number: str
    """The section's letter and a count, such as `C-2`."""
    section: str
    table: Table
    step: Step | None
    """None for an input."""

    @property
    def title(self) -> str:
        return heading(self.table.name)


def exhibits_of(calculation: Calculation) -> dict[str, Exhibit]:
    """Every table that has rows, by name: the summary, then the steps by group, then the inputs."""
    kind, supplied = calculation.kind, calculation.inputs.tables
    sections: dict[str, list[tuple[Table, Step | None]]] = {"Summary": []}
    for step in kind.steps:
        for table in step.writes:
            if table.name not in supplied and len(calculation[table]):
                if table is kind.summary.table:
                    sections["Summary"].insert(0, (table, step))
                else:
                    sections.setdefault(heading(step.group), []).append((table, step))
    for folder, section in _INPUT_SECTIONS.items():
        for table in kind.tables.values():
            if table.folder == folder and len(supplied.get(table.name, ())):
                sections.setdefault(section, []).append((table, None))
    return {
        table.name: Exhibit(f"{letter}-{count}", section, table, maker)
        for letter, (section, members) in zip(ascii_uppercase, sections.items(), strict=False)
        for count, (table, maker) in enumerate(members, 1)
    }
