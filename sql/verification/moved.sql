-- Grain of `moved`: one row per occurrence whose records name more than one accident year.
-- History keeps all its records together, under the earliest.
create temp table moved as
select company, coverage, occurrence_id, year(min(accident_date)) as history_year
from reported_losses
semi join suspects on hash(company, coverage, occurrence_id) = occurrence_hash
group by company, coverage, occurrence_id
having year(min(accident_date)) <> year(max(accident_date))
