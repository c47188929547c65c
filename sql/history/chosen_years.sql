-- Narrows `reported_losses` to the occurrences that history keeps under the years in `years`.
create or replace temp view reported_losses as
with homed as (
    select used_losses.*, coalesce(moved.history_year, year(accident_date)) as history_year
    from used_losses
    left join moved using (company, coverage, occurrence_id)
)

select homed.* from homed semi join years using (history_year)
