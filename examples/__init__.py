"""The projects that `losscost init` copies."""
