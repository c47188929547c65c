-- Grain: region, segment, type of policy, class group, territory, exposure base and accident year.
with amounts as (
    select risk, type_of_policy, accident_year, packaged_loss_cost, 0 as occurrences from gl_earned
    union all
    select risk, type_of_policy, accident_year, 0, occurrences from gl_changes where occurrences <> 0
)

select
    manual_region as region, segment, type_of_policy, class_group, cell_territory as territory,
    exposure_base, accident_year,
    round(sum(packaged_loss_cost), 2)::double as packaged_loss_cost,
    sum(occurrences)::bigint as occurrences
from amounts
join gl_used_risks using (risk)
where accident_year >= $first_relativity_year
group by manual_region, segment, type_of_policy, class_group, cell_territory, exposure_base, accident_year
order by all
