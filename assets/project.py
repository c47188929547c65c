"""The resource that tells every asset which project it works on."""

from pathlib import Path

import dagster as dg

from losscost.project import Project


class ProjectResource(dg.ConfigurableResource["ProjectResource"]):
    """The project folder."""

    root: str

    def open(self) -> Project:
        return Project(Path(self.root))
