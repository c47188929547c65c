"""Which driver each setting and each input belongs to."""

from collections.abc import Iterable
from enum import Enum

from losscost.reviews.steps import Kind
from losscost.reviews.tables import Table


class Driver(Enum):
    """In the order of the walk."""

    EXPERIENCE = "experience"
    DEVELOPMENT = "development"
    TREND = "trend"
    EXPENSE = "expense"
    MANUAL = "current manual"
    SELECTIONS = "selections"


# A name belongs to the first driver that has a word in it.
_WORDS = {
    Driver.DEVELOPMENT: ("development", "triangles", "lag"),
    Driver.TREND: ("trend", "effective_date", "price_indices", "index_weights"),
    Driver.EXPENSE: ("expense", "alae", "ulae", "loss_adjustment"),
}
_SCOPE = (
    "states",
    "region",
    "state_groups",
    "evaluation_date",
    "latest_accident_year",
    "experience",
    "experience_years",
    "basic_limit",
    "gl_review",
    "ilf_review",
)
"""The settings that say which data the review is of."""
_ELSEWHERE = {
    "bi_group": Driver.DEVELOPMENT,
    "first_year": Driver.EXPERIENCE,
    "type_of_loss_codes": Driver.EXPERIENCE,
}


def _by_words(names: Iterable[str]) -> Driver | None:
    text = f"_{'_'.join(names)}_"
    return next((driver for driver, words in _WORDS.items() if any(f"_{w}_" in text for w in words)), None)


def setting_driver(path: tuple[str, ...], *, new_evaluation: bool) -> Driver:
    """The whole calendar moves with a new evaluation, so that the trend period keeps its length."""
    if new_evaluation and path[-1].endswith("effective_date"):
        return Driver.EXPERIENCE
    if path[-1] in _ELSEWHERE:
        return _ELSEWHERE[path[-1]]
    return _by_words(path) or (Driver.EXPERIENCE if path[0] in _SCOPE else Driver.SELECTIONS)


def input_driver(kind: Kind, table: Table) -> Driver:
    """By its name, or else by the steps that read it, or else by its folder."""
    groups = {_by_words([step.group]) for step in kind.steps if table in step.reads}
    by_readers = groups.pop() if len(groups) == 1 and table.folder != "experience" else None
    by_folder = Driver.MANUAL if table.folder == "manual" else Driver.EXPERIENCE
    return _by_words([table.name]) or by_readers or by_folder


def given_driver(kind: Kind, table: Table, *, selects: bool, new_evaluation: bool) -> Driver:
    """By its part of the review. Elsewhere it is a selection, or else stands in for experience."""
    step = kind.step_of[table.name]
    of_triangles = any(source.name == "triangles" for source in step.reads)
    if new_evaluation and "accident_year" in table.key_names and not of_triangles:
        return Driver.EXPERIENCE
    other = Driver.SELECTIONS if selects else Driver.EXPERIENCE
    return _by_words([step.group]) or _by_words([table.name]) or other
