from graphlib import TopologicalSorter

import dagster as dg
import pytest

from losscost.pipelines.definitions import project_definitions
from losscost.pipelines.execution import QUIET
from losscost.project import Project
from losscost.reviews.steps import kind_named, kind_names
from tests.reviews.filings import copy_project


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(copy_project(tmp_path_factory.mktemp("assets"), "auto"))


@pytest.fixture(scope="module")
def definitions(project):
    return project_definitions(project)


def parents(definitions, key):
    node = definitions.resolve_asset_graph().get(dg.AssetKey.from_user_string(key))
    return {parent.to_user_string() for parent in node.parent_keys}


def test_the_workspace_loads(definitions):
    dg.Definitions.validate_loadable(definitions)
    assert {f"{kind}_review" for kind in kind_names()} <= {
        job.name for job in definitions.resolve_all_job_defs()
    }


def test_lineage_runs_table_by_table(definitions):
    assert parents(definitions, "auto/link_ratios") == {"auto/triangles"}
    assert parents(definitions, "auto/change_summary") == {
        "auto/statewide",
        "auto/statewide_experience",
        "auto/statewide_indication",
    }
    assert "gl/relativities" in parents(definitions, "package/gl_relativities")
    assert any(key.startswith("records/") for key in parents(definitions, "gl/triangles"))


def test_groups_read_left_to_right(definitions):
    graph, order = definitions.resolve_asset_graph(), TopologicalSorter()
    for node in graph.asset_nodes:
        order.add(
            node.group_name, *{graph.get(key).group_name for key in node.parent_keys} - {node.group_name}
        )
    groups = list(order.static_order())
    assert groups.index("records") < groups.index("gl_trend") < groups.index("gl_indication")


@pytest.mark.parametrize("kind", kind_names())
def test_every_table_is_a_described_asset_with_its_schema(definitions, kind):
    graph = definitions.resolve_asset_graph()
    for table in kind_named(kind).tables.values():
        node = graph.get(dg.AssetKey([kind, table.name]))
        assert node.description.startswith(table.meaning) and node.partitions_def.name == f"{kind}_reviews"
        assert all(column.description for column in node.metadata["dagster/column_schema"].columns)


def test_one_asset_can_be_started_alone_once_the_sensor_has_seen_its_review(definitions, project):
    with dg.DagsterInstance.ephemeral() as instance:
        with dg.build_sensor_context(instance=instance, resources=definitions.resources) as context:
            tick = definitions.resolve_sensor_def("review_folders").evaluate_tick(context)
        [request] = tick.dynamic_partitions_requests
        instance.add_dynamic_partitions(request.partitions_def_name, request.partition_keys)
        result = definitions.resolve_job_def("auto_review").execute_in_process(
            QUIET, instance, partition_key="auto", asset_selection=[dg.AssetKey(["auto", "development"])]
        )
    [check] = result.get_asset_check_evaluations()
    assert check.passed and check.check_name == "factors_are_finite_and_positive"
    assert not project.results.exists()
