-- Grain: region, segment, type of policy, exposure base and accident year.
with by_region as (
    select gl_used_exposures.*, unnest(regions) as region
    from gl_used_exposures
    where accident_year >= $first_year
)

select
    region, segment, type_of_policy, exposure_base, accident_year,
    round(sum(aggregate_loss_cost), 2)::double as aggregate_loss_cost
from by_region
group by region, segment, type_of_policy, exposure_base, accident_year
order by region, segment, type_of_policy, exposure_base, accident_year
