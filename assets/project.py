"""The resource that tells every asset which project it works on."""

from collections.abc import Generator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Self

import dagster as dg

from losscost.assets.liveness import holding
from losscost.project import Project


class ProjectResource(dg.ConfigurableResource["ProjectResource"]):
    """The project folder."""

    root: str

    def open(self) -> Project:
        return Project(Path(self.root))

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Generator[Self, None, None]:
        with holding(self.open(), context.run.run_id) if context.run else nullcontext():
            yield self
