import dagster as dg

from losscost.assets.project import ProjectResource
from losscost.records.store import Store

RAW = dg.AssetKey(["records", "raw_records"])
FILES_SHOWN = 100


@dg.asset(
    key=RAW,
    group_name="records",
    kinds={"parquet"},
    description="One row per record of each submission, as text, with its file and line. Landing finds "
    "out which quarters a file holds, so it goes by file and not by quarter.",
)
def raw_records(project: ProjectResource) -> dg.MaterializeResult[None]:
    from losscost.records.landing import land

    store = Store(project.open())
    landed = land(store)
    submissions = store.read().current().values()
    return dg.MaterializeResult(
        metadata={
            "dagster/row_count": sum(submission.raw.records for submission in submissions if submission.raw),
            "files": len(submissions),
            "landed": dg.MetadataValue.json(landed[:FILES_SHOWN]),
        }
    )
