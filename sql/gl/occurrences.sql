-- Grain: region, segment and accident year. A year that has exposures and no losses has 0.
with counts as (
    select unnest(regions) as region, segment, accident_year, occurrences from gl_used_losses
    where accident_year >= $first_year
    union all
    select unnest(regions), segment, accident_year, 0 from gl_used_exposures
    where accident_year >= $first_year
)

select region, segment, accident_year, sum(occurrences)::bigint as occurrences
from counts
group by region, segment, accident_year
order by region, segment, accident_year
