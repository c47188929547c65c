-- Narrows `reported_losses` to the occurrences that history keeps under the years in `years`.
-- The bounds let the scan skip other years early. A moved occurrence has records of later years too.
set variable earliest_accident = (select make_date(min(history_year), 1, 1) from years);
set variable latest_accident = (
    select make_date(if(exists (from moved semi join years using (history_year)), 9999, max(history_year)), 12, 31)
    from years
);

create or replace temp view reported_losses as
with homed as (
    select used_losses.*, coalesce(moved.history_year, year(accident_date)) as history_year
    from used_losses
    left join moved using (company, coverage, occurrence_id)
    where accident_date between getvariable('earliest_accident') and getvariable('latest_accident')
)

select homed.* from homed semi join years using (history_year)
