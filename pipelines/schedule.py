"""The quarterly refresh, a set number of days after each quarter closes."""

from datetime import date, timedelta

import dagster as dg

from losscost.pipelines.refresh_jobs import Through, quarterly_refresh, refresh_reviews
from losscost.records.layout import quarter_end, quarter_of

HOUR = 6
_COMMON_YEAR = 2001


def quarterly_schedule(days: int) -> dg.ScheduleDefinition:
    due = [quarter_end(f"{_COMMON_YEAR}Q{quarter}") + timedelta(days) for quarter in (4, 1, 2, 3)]

    @dg.schedule(
        job=quarterly_refresh,
        cron_schedule=[f"0 {HOUR} {day.day} {day.month} *" for day in due],
        execution_timezone="UTC",
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description=f"{days} days after each quarter closes: schedule.days_after_quarter in losscost.toml.",
    )
    def after_each_quarter(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        closed = _quarter_before(context.scheduled_execution_time.date())
        return dg.RunRequest(
            run_config=dg.RunConfig(ops={refresh_reviews.name: Through(through=closed.isoformat())}),
            tags={"losscost/quarter": quarter_of(closed)},
        )

    return after_each_quarter


def _quarter_before(day: date) -> date:
    return date(day.year, day.month - (day.month - 1) % 3, 1) - timedelta(days=1)
