-- Grain: one row per file with records that a rule across records rejected.
select file, count(*) as records, sum(dollars) as dollars, sum(gross_dollars) as gross_dollars
from excluded
group by file
