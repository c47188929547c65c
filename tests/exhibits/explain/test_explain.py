import re

import pytest

from losscost.errors import InputError
from losscost.exhibits.explain import explanation
from losscost.exhibits.numbering import exhibits_of
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from tests.pipelines.command_line import losscost
from tests.reviews.filings import REVIEWS, copy_project, filed


def explained(words, depth=None, review="auto"):
    table, *keys = words.split()
    return "\n".join(explanation(filed(review), table, keys, depth))


def test_the_formula_comes_with_names_and_then_with_numbers():
    text = explained("statewide_indication SD ttt liability credibility_weighted_ratio", depth=0)
    assert text.splitlines()[-2:] == [
        "  = round(credibility × average_experience_ratio"
        " + (1 - credibility) × expected_experience_ratio, 3)",
        "  = round(0.40 × 0.990 + (1 - 0.40) × 1.047, 3)",
    ]


def test_the_tree_ends_in_lines_of_files_and_in_settings_with_their_reasons():
    text = explained("statewide_indication SD ttt liability indicated_change", depth=50)
    assert "[+]" not in text
    assert "(see above)" in text
    assert 'expense.bi.factor = 1.075  setting: "The ratio has fallen' in text
    rows = re.findall(r"\[(\S+)\] = (\d+)  from (experience/\w+\.csv), line (\d+)", text)
    assert len(rows) > 50
    for keys, value, file, line in rows:
        cells = (REVIEWS / "auto" / file).read_text().splitlines()[int(line) - 1].split(",")
        assert {value, keys.split("/")[-1]} <= set(cells)


def test_the_default_depth_is_short_and_still_names_all_that_the_figure_rests_on():
    text = explained("loss_costs SD van_pools liability 100000 104")
    assert len(text.splitlines()) < 130
    assert "experience/triangles.csv" in text.partition("In all, it rests on")[2]
    assert "more rows like these" in explained("wind_water SD ttt all wind_water_ratio", depth=1)


def test_a_given_figure_shows_its_line_its_reason_and_what_it_stands_over():
    text = explained("statewide_indication SD ppt liability combined_trend")
    assert 'given in given/statewide_indication.csv, line 2, in place of 0.048: "Backed out' in text


@pytest.mark.parametrize("keys", ["sd TTT liability", "SD/ttt/liability", "liability segment=ttt"])
def test_keys_may_be_typed_loosely(keys):
    assert explained(f"G-3 {keys} claims", 0) == explained("statewide_indication SD ttt liability claims", 0)


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("statewide_indicaton SD", "Did you mean statewide_indication"),
        ("territory_losses SD", "has no rows"),
        ("statewide_indication SD ttt liabilty", "Did you mean liability"),
        ("statewide_indication ND ttt otc", "rows:\n  SD ttt otc"),
        ("statewide_indication SD ttt", "3 rows of statewide_indication fit"),
        ("statewide_indication SD ttt otc credibilty", "Did you mean credibility"),
        ("statewide_indication SD ttt otc a b", "too many keys"),
        ("statewide_indication", "keys of statewide_indication are state segment coverage"),
    ],
)
def test_a_wrong_name_gets_the_nearest_choices(words, hint):
    with pytest.raises(InputError, match=hint):
        explained(words)


@pytest.mark.parametrize("review", ["auto", "gl", "ilf", "package"])
def test_every_column_of_every_table_can_be_explained(review):
    for name, exhibit in exhibits_of(filed(review)).items():
        sheet = filed(review)[name]
        keys = [str(sheet.data[key][len(sheet) // 2]) for key in exhibit.table.key_names]
        for column in exhibit.table.columns:
            lines = explanation(filed(review), name, [*keys, column.name], 0)
            assert lines[0].endswith(keys[-1])
            assert lines[2].startswith(f"{column.name} = ")


def test_the_command_explains_a_what_if(tmp_path):
    project = Project.open(copy_project(tmp_path, "auto"))
    ReviewRun(project, "auto", ["trend.ttt.bi.severity=0.081"], what_if="steep", exhibits=None).publish()
    done = losscost("explain", tmp_path, "steep", "loss_trend", "SD", "ttt", "bi", "annual_trend")
    assert done.status == 0
    assert "trend.ttt.bi.severity = 0.081  from --set" in done.out
    wrong = losscost("explain", tmp_path, "auto", "loss_trend", "SD", "ttt", "bi")
    assert wrong.status == 2
    assert "These have: steep" in wrong.err
