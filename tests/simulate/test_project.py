import tomllib

import pytest

from losscost.errors import InputError
from losscost.reviews.inputs import read_review
from losscost.reviews.steps import kind_names
from losscost.simulate import simulate
from losscost.simulate.scope import chosen_states
from tests.pipelines.command_line import losscost


def contents(root, pattern="**/*"):
    return {path.relative_to(root): path.read_bytes() for path in root.glob(pattern) if path.is_file()}


@pytest.fixture(scope="module")
def smallest(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("smallest"), 1_000, 4, ["SD", "ND", "MN"])


def test_the_command_writes_the_same_bytes_however_states_are_spelled(smallest, tmp_path):
    arguments = [
        str(tmp_path),
        "--states",
        "sd,ND",
        "MN",
        "--states",
        "ND",
        "--records",
        "1000",
        "--seed",
        "4",
    ]
    assert losscost("simulate", *arguments).status == 0
    assert contents(tmp_path) == contents(smallest)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["README.md", "inbox", "reviews", "truth"]


def test_the_truth_depends_on_the_seed_and_not_on_the_size(smallest, tmp_path):
    larger = simulate(tmp_path / "larger", 3_000, 4, "SD ND MN")
    other = simulate(tmp_path / "other", 1_000, 5, "SD ND MN")
    for pattern in ("truth/*_*.csv", "reviews/*/manual/*"):
        assert contents(larger, pattern) == contents(smallest, pattern) != contents(other, pattern)


@pytest.mark.parametrize("kind", kind_names())
def test_a_review_accepts_its_settings_and_every_column_of_its_tables(smallest, kind):
    inputs = read_review(smallest / "reviews" / kind)
    assert inputs.tables
    assert [note for note in inputs.notes if "column" in note] == []


def test_only_the_frequency_parameters_are_given_and_all_is_called_synthetic(smallest):
    supplied = [*smallest.glob("reviews/*/given/*"), *smallest.glob("reviews/*/experience")]
    assert [path.name for path in supplied] == ["frequency_parameters.csv"]
    titles = [tomllib.loads(path.read_text())["title"] for path in smallest.glob("reviews/*/review.toml")]
    assert [title.split()[0] for title in titles] == ["Synthetic"] * 4


def test_five_states_by_default_and_52_in_all():
    assert (len(chosen_states(None)), len(chosen_states("All"))) == (5, 52)


@pytest.mark.parametrize(
    ("records", "seed", "states", "message"),
    [
        (999, 1, None, "1,000 to 1,000,000,000"),
        (10**12, 1, None, "1,000 to 1,000,000,000"),
        (1_000, -1, None, "--seed is -1"),
        (1_000, 1, "SD,Dakota", "'DAKOTA' is not the postal code"),
        (1_000, 1, " , ", "none is named"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, records, seed, states, message):
    with pytest.raises(InputError, match=message):
        simulate(tmp_path / "new", records, seed, states)
    assert not any(tmp_path.iterdir())


def test_a_project_or_a_file_is_never_overwritten(smallest):
    before = contents(smallest)
    with pytest.raises(InputError, match="already holds inbox, reviews"):
        simulate(smallest, 1_000, 9)
    with pytest.raises(InputError, match=r"README\.md is a file"):
        simulate(smallest / "README.md" / "inside", 1_000, 9)
    assert contents(smallest) == before


def test_an_interrupted_book_leaves_nothing_behind(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(tmp_path, 1_000, 1, "SD", progress=interrupt)
    assert not any(tmp_path.iterdir())
