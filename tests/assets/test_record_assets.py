import dagster as dg
import pytest

from losscost.assets.project import ProjectResource
from losscost.assets.records import BUILD_HISTORY, MOVEMENTS, VERIFIED, records_definitions
from losscost.errors import CheckFailed
from losscost.pipelines.records import refresh_records
from losscost.project import Project
from losscost.records.audit import Audit
from tests.records.books import loss, submit


def test_only_what_is_stale_runs_and_a_held_file_stops_everything(tmp_path, monkeypatch):
    monkeypatch.setattr(Audit, "run", lambda *_: "")
    project, instance = Project(tmp_path), dg.DagsterInstance.ephemeral()
    assert not refresh_records(project, instance) and not project.store.exists()

    submit(tmp_path, "losses/a.csv", [loss(), loss(occurrence_id="C2", accident_date="2018-02-01")])
    assert refresh_records(project, instance)
    assert instance.get_materialized_partitions(VERIFIED) == {"2019-04-01"}
    assert instance.get_materialized_partitions(MOVEMENTS) == {"2018", "2019"}
    assert not refresh_records(project, instance) and len(instance.get_runs()) == 3

    submit(tmp_path, "losses/b.csv", [loss(state="ZZ")])
    with pytest.raises(CheckFailed, match=r"losses/b.csv is held"):
        refresh_records(project, instance)
    (check,) = instance.event_log_storage.get_asset_check_execution_history(
        dg.AssetCheckKey(VERIFIED, "no_file_is_held_or_refused"), limit=1
    )
    assert not check.evaluation.passed and "losses/b.csv" in check.evaluation.metadata

    resources = dg.Definitions(resources={"project": ProjectResource(root=str(tmp_path))})
    job = dg.Definitions.merge(resources, records_definitions(project)).resolve_job_def(BUILD_HISTORY)
    with pytest.raises(CheckFailed, match="is held"):
        job.execute_in_process(instance=instance, partition_key="2019")
