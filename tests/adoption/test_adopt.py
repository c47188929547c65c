import shutil
from datetime import date

import pytest

from losscost.adoption import adopt
from losscost.errors import InputError
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_review
from tests.pipelines.command_line import losscost
from tests.reviews.filings import copy_project, figure, filed

KINDS = ("auto", "gl", "ilf", "package")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(copy_project(tmp_path_factory.mktemp("adopt"), *KINDS, published=True))
    for name in KINDS:
        ReviewRun(project, name, exhibits=None).publish()
        adopt(project, name, f"next-{name}")
    return project


def adopted(project, name):
    return Calculation(read_review(project.reviews / f"next-{name}"))


def test_auto_loss_costs_become_the_manual_and_the_dates_roll(project):
    review = adopted(project, "auto")
    manual, settings = review["current_loss_costs"], review.settings
    assert (
        figure(review, "current_loss_costs", "loss_cost", vehicle_class="ttt", coverage="otc", territory=108)
        == 251
    )
    assert (
        manual.key("loss_cost") == manual.lookup(filed("auto")["loss_costs"], "selected_loss_cost").values
    ).all()
    assert (settings.evaluation_date, settings.effective_date) == (date(2020, 3, 31), date(2021, 7, 1))
    assert (settings.latest_year, settings.state["SD"].prior_effective_date) == (2019, date(2020, 7, 1))
    assert settings.state["SD"].filed == {} and settings.manual.new_coverages == []
    assert "# losses are trended" in (review.inputs.folder / "review.toml").read_text()
    assert {path.name for path in review.inputs.folder.iterdir()} == {"review.toml", "manual", "external"}


def test_general_liability_keeps_its_adjusted_loss_costs_and_drops_the_adjustments(project):
    review = adopted(project, "gl")
    assert figure(review, "current_loss_costs", "loss_cost", segment="olt", class_code=61224) == 23.4
    assert figure(review, "current_loss_costs", "loss_cost", region="multistate", class_code=10140) == 0.022
    assert len(review["current_loss_costs"]) == len(filed("gl")["current_loss_costs"])
    assert review.settings.classes.adjustments == review.settings.classes.group_factors == []
    assert review.settings.indication.multistate_effective_date == date(2022, 7, 1)
    assert review.inputs.given == {}


def test_limit_and_package_factors(project):
    limits, package = adopted(project, "ilf"), adopted(project, "package")
    assert (
        figure(limits, "current_occurrence_factors", "current_factor", ilf_table=1, limit=1_000_000) == 1.34
    )
    assert limits.settings.accident_years == (2005, 2018)
    assert [path.name for path in (limits.inputs.folder / "given").iterdir()] == ["frequency_parameters.csv"]
    assert (
        figure(package, "current_implicit_factors", "factor", type_of_policy=31, coverage="group_1") == 0.874
    )
    assert figure(package, "current_package_factors", "factor", type_of_policy=34, part="liability") == 0.99
    assert package.settings.differentials == {}


def test_the_package_review_sets_the_implicit_factors_and_follows_its_lender(project, tmp_path):
    linked = Project(shutil.copytree(project.root, tmp_path / "p", ignore=shutil.ignore_patterns("next-*")))
    settings = linked.reviews / "package" / "review.toml"
    settings.write_text('gl_review = "gl"\n' + settings.read_text())
    run = ReviewRun(linked, "package", exhibits=None)
    run.publish()
    adopt(linked, "gl", "next-gl")
    adopt(linked, "package", "next-package")
    selected = figure(
        run.calculation, "implicit_factors", "selected_factor", type_of_policy=34, coverage="olt"
    )
    assert (
        figure(adopted(linked, "gl"), "implicit_package_factors", "factor", type_of_policy=34, segment="olt")
        == selected
    )
    assert adopted(linked, "package").settings.gl_review == "next-gl"


def test_a_what_if_can_be_adopted_and_no_name_is_overwritten(project):
    ReviewRun(project, "auto", ["state.SD.filed.ttt.otc.no_change=true"], "flat", exhibits=None).publish()
    outcome = losscost("adopt", project.root, "flat", "--as", "next-flat")
    assert outcome.status == 0 and "Not carried over: state.SD.filed" in outcome.out
    keys = {"vehicle_class": "ttt", "coverage": "otc", "territory": 108}
    assert figure(adopted(project, "flat"), "current_loss_costs", "loss_cost", **keys) == 229
    with pytest.raises(InputError, match="has that name"):
        adopt(project, "auto", "Next-GL")
