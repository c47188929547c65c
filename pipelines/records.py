"""Bringing the records up to date through Dagster, which is imported only once something is stale."""

from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING

from losscost.errors import InputError
from losscost.pipelines.terminal import console, progress, shown_path
from losscost.project import Project
from losscost.records.manifest import Manifest
from losscost.records.rules import all_rules
from losscost.records.status import has_report, read_status, require_none_stopped, unchecked
from losscost.records.store import Store

if TYPE_CHECKING:
    from dagster import DagsterInstance

    Instance = DagsterInstance | Callable[[], DagsterInstance] | None


def refresh_records(project: Project, instance: "Instance" = None, *, history: bool = True) -> bool:
    """Land, verify and build history, as far as each is stale. Returns whether anything was verified.

    `instance` may be a function that opens one; by default it is the project's. Raises InputError if a file
    is refused, and CheckFailed if one is held.
    """
    store = Store(project)
    if read_status(store).is_empty:
        return False
    with _Jobs(project, instance) as jobs, ExitStack() as locked:
        locked.enter_context(store.lock())
        if (status := read_status(store)).needs_landing:
            jobs.land()
            status = read_status(store)
        if is_verifying := status.needs_verifying or not has_report(store):
            changed = unchecked(status.manifest, store.config) or status.manifest.current()
            jobs.verify([quarter for submission in changed.values() for quarter in submission.quarters])
            status = read_status(store)
            show_verification(project, status.manifest)
        require_none_stopped(status.manifest)
        if history and status.stale_years:
            if jobs.has_workers:  # each takes the lock to commit its year
                locked.close()
            jobs.build_history(status.stale_years)
    return is_verifying


def rebuild_history(project: Project, years: Collection[int] | None) -> list[int]:
    """Build these accident years, or all, whether or not they are stale. Returns those that have losses."""
    with _Jobs(project, None) as jobs:
        refresh_records(project, lambda: jobs.instance, history=False)
        known = sorted(book.years) if (book := Store(project).read().book) else []
        if not known:
            raise InputError(f"{project.root} has no loss records. Put them in inbox/losses/.")
        if not (chosen := [year for year in known if years is None or year in years]):
            raise InputError(f"--accident-years: the records have losses only in {year_ranges(known)}.")
        jobs.build_history(chosen)
    return chosen


def year_ranges(years: list[int]) -> str:
    return ", ".join(
        f"{first}" if first == last else f"{first} to {last}" for first, last in _unbroken_ranges(years)
    )


def show_verification(project: Project, manifest: Manifest) -> None:
    out, submissions = console(), manifest.current().values()
    records = sum(
        submission.raw.records for submission in submissions if submission.raw and submission.checked
    )
    rejected = sum(submission.rejected_records for submission in submissions if submission.checked)
    statuses = [
        *(file.status for file in submissions),
        *(file.status for file in manifest.set_aside.values()),
    ]
    files = ", ".join(f"{statuses.count(status):,} {status}" for status in sorted(set(statuses)))
    out.print(f"Files: {files or 'none'}. Records: {records:,} read, {rejected:,} rejected.")
    for rule, offenders in manifest.verification.offenders.items():
        out.print(f"  {rule} {offenders:>9,}  {all_rules()[rule].message.partition('. ')[0].rstrip('.')}.")
    asides = [aside.note(name) for name, aside in manifest.set_aside.items()]
    for note in [*manifest.verification.notes[:5], *asides[:5]]:
        out.print(f"Note: {note}", style="yellow")
    out.print(f"The verification report is {shown_path(project.results / 'verification' / 'report.html')}")


def _unbroken_ranges(years: list[int]) -> Iterator[tuple[int, int]]:
    firsts = (year for year in years if year - 1 not in years)
    return zip(firsts, (year for year in years if year + 1 not in years), strict=True)


class _Jobs(ExitStack):
    """Each job is defined just before it runs, since the one before it can add partitions."""

    def __init__(self, project: Project, instance: "Instance") -> None:
        super().__init__()
        self._project, self._instance = project, instance

    @property
    def instance(self) -> "DagsterInstance":
        import dagster as dg

        from losscost.pipelines.instance import open_instance

        if self._instance is None:
            self._instance = self.enter_context(open_instance(self._project))
        elif not isinstance(self._instance, dg.DagsterInstance):
            self._instance = self._instance()
        return self._instance

    @property
    def has_workers(self) -> bool:
        return getattr(self.instance.run_launcher, "has_workers", False)

    def land(self) -> None:
        from losscost.assets.records import LAND

        self._run("Landing the inbox", LAND, {})

    def verify(self, quarters: list[str]) -> None:
        from dagster._core.errors import DagsterAssetCheckFailedError

        from losscost.assets.records import VERIFY
        from losscost.assets.records.partitions import partition_range, quarter_key, this_quarter

        keys = [quarter_key(min(quarter, this_quarter())) for quarter in quarters or [this_quarter()]]
        with suppress(DagsterAssetCheckFailedError):  # the manifest has the reason, in better words
            self._run("Verifying records", VERIFY, partition_range(min(keys), max(keys)))

    def build_history(self, years: list[int]) -> None:
        from losscost.assets.records import BUILD_HISTORY
        from losscost.assets.records.partitions import partition_range

        if self.has_workers:
            from losscost.pipelines.cluster.sending import build_on_workers

            with progress(f"Building the history of {year_ranges(years)} on the cluster"):
                build_on_workers(self._project, self.instance, years)
            return
        for first, last in _unbroken_ranges(years):
            doing = f"Building the history of {year_ranges(list(range(first, last + 1)))}"
            self._run(doing, BUILD_HISTORY, partition_range(str(first), str(last)))

    def _run(self, doing: str, job: str, tags: dict[str, str]) -> None:
        import dagster as dg

        from losscost.assets.project import ProjectResource
        from losscost.assets.records import records_definitions
        from losscost.pipelines.execution import execute

        resources = dg.Definitions(resources={"project": ProjectResource(root=str(self._project.root))})
        definitions = dg.Definitions.merge(resources, records_definitions(self._project))
        with progress(doing):
            execute(definitions.resolve_job_def(job), self._project, self.instance, tags=tags)
