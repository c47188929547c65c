"""A review's experience triangles, each state with the complement and the K that the review gives it."""

from pathlib import Path

from losscost.errors import InputError
from losscost.project import Project
from losscost.records import latest_quarter
from losscost.reviews.auto.settings import AutoSettings
from losscost.reviews.common.keys import MULTISTATE, is_state
from losscost.reviews.gl.inputs import DEVELOPMENT_CONSTANTS
from losscost.reviews.gl.keys import BASE_INDEMNITY
from losscost.reviews.gl.settings import GlSettings
from losscost.reviews.inputs import Inputs, read_settings, table_files
from losscost.reviews.reading import read_input
from losscost.triangles.backtesting import MEASURE, Backtest, run_backtest
from losscost.triangles.choices import Complement, links_by_age
from losscost.triangles.scoring import without_diagonals
from losscost.triangles.triangle import Cells, Triangle, TriangleFile, lay_out

_FILE = "experience/triangles.csv"


def backtest_project(project: Project, diagonals: int, review: str | None = None) -> list[Backtest]:
    backtests = []
    for name in [review] if review else project.review_names():
        inputs = read_settings(project.review(name), latest=lambda: latest_quarter(project))
        if "triangles" not in inputs.kind.tables:
            continue
        folders = (project.review(name), project.results / name)
        paths = [path for folder in folders if (path := table_files(folder, ["experience"]).get(_FILE))]
        if paths:
            backtests.append(_backtest_review(name, inputs, paths[0], diagonals))
        elif not inputs.kind.tables["triangles"].optional:
            note = f"{name} has no triangles yet. `losscost run` builds them from the records."
            backtests.append(Backtest(name, (), {}, [note]))
    if not any(backtest.key_names for backtest in backtests):
        raise InputError(
            f"{project.reviews / (review or '')} has no {_FILE}, and nor do its results. "
            "Add the file, or build it from the records with `losscost run`."
        )
    return backtests


def _backtest_review(name: str, inputs: Inputs, path: Path, diagonals: int) -> Backtest:
    table = inputs.kind.tables["triangles"]
    frame = read_input(path, table)
    frame = frame[frame["age"] <= inputs.settings.age(frame["accident_year"].to_numpy())]
    key_names = tuple(key for key in table.key_names if key not in ("accident_year", "age"))
    cells = Cells(
        frame.index.tolist(),
        list(zip(*(frame[key].tolist() for key in key_names), strict=True)),
        [f"{year:.0f}" for year in frame["accident_year"].tolist()],
        frame["age"].to_numpy(dtype=float),
        frame["value"].to_numpy(dtype=float),
    )
    file = TriangleFile(key_names, lay_out(cells, path))
    visible = without_diagonals(file.triangles, diagonals)

    def title(triangle: Triangle, complement: Complement | None) -> str:
        if complement:
            who = "states" if complement.constants else "states without a K"
        else:
            who = "states without a complement" if is_state(triangle.keys[0]) else "groups of states"
        return f"{triangle.keys[key_names.index(MEASURE)]}, {who}"

    return run_backtest(name, file, visible, title, _complements(inputs, key_names, visible))


def _complements(
    inputs: Inputs, key_names: tuple[str, ...], visible: list[Triangle]
) -> dict[tuple[str, ...], Complement]:
    settings, by_keys, found = inputs.settings, {triangle.keys: triangle for triangle in visible}, {}
    if not isinstance(settings, AutoSettings | GlSettings):
        return {}
    listed = {} if isinstance(settings, AutoSettings) else _listed_constants(inputs)
    development = settings.model_dump()["development"]
    for keys in (keys for keys in by_keys if is_state(keys[0])):
        row = dict(zip(key_names, keys, strict=True))
        state, segment, loss_type, group = row["region"], row["segment"], row["loss_type"], MULTISTATE
        if isinstance(settings, AutoSettings):
            if loss_type == "bi":
                group = settings.state[state].bi_group if state in settings.state else "tort"
            constants = development["k"].get(segment, {}).get(loss_type, {}).get(group, {})
        elif row["deductible_basis"] == "deductible":
            constants = {}
        else:
            measure = "incurred_indemnity" if row[MEASURE] == BASE_INDEMNITY else row[MEASURE]
            constants = listed.get((segment, loss_type, measure), {})
        if wider := by_keys.get((group, *keys[1:])):
            by_age = {float(age): constant for age, constant in constants.items()}
            found[keys] = Complement(links_by_age(wider), by_age, development["credibility_years"])
    return found


def _listed_constants(inputs: Inputs) -> dict[tuple[str, ...], dict[float, float]]:
    constants: dict[tuple[str, ...], dict[float, float]] = {}
    if path := table_files(inputs.folder, ["manual"]).get(DEVELOPMENT_CONSTANTS.path):
        frame = read_input(path, DEVELOPMENT_CONSTANTS)
        for *keys, age, constant in frame[[*DEVELOPMENT_CONSTANTS.key_names, "constant"]].to_numpy():
            constants.setdefault(tuple(keys), {})[age] = constant
    return constants
