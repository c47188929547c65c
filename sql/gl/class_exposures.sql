-- Grain: region, segment, class, territory of the manual, exposure base and accident year.
-- The latest year is by state, for its class mix. Earlier years are those of the two products segments.
with placed as (
    select
        gl_used_exposures.*,
        case when accident_year = latest_accident_year() then state else manual_region end as region
    from gl_used_exposures
    where accident_year >= $first_relativity_year
        and (coverage = 'products' or accident_year = latest_accident_year())
)

select
    region, segment, class_code, manual_territory as territory, exposure_base, accident_year,
    round(sum(packaged_loss_cost), 2)::double as packaged_loss_cost
from placed
group by region, segment, class_code, manual_territory, exposure_base, accident_year
order by all
