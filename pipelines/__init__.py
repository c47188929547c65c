"""Definitions, jobs, schedules, sensors and the command line."""

import os

# Nothing reaches the network unless the user names a remote store or cluster.
os.environ.setdefault("DAGSTER_DISABLE_TELEMETRY", "1")
os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
