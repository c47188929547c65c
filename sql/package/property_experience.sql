-- Grain: state, coverage, type of policy, class group, territory and accident year. Undeveloped and untrended.
with loss_costs as (
    select
        state, coverage, accident_year,
        case when is_in_cells then type_of_policy else 'all' end as cell_type,
        case when is_in_cells then class_group else 'all' end as cell_group,
        case when is_in_cells then cell_territory else 'all' end as cell_place,
        case when coverage = 'inland_marine' then on_level_premium else exposure::double * loss_cost end
            * case when type_of_policy = '10' then 1 else coalesce(factor, 1) end as aggregate_loss_cost
    from package_earned
    join package_risks using (state, coverage, class_code, territory)
    join package_years using (coverage, accident_year)
    left join package_implicit_factors using (state, type_of_policy, coverage)
    where left_out is null
),

amounts as (
    select
        state, coverage, accident_year, aggregate_loss_cost,
        cell_type as type_of_policy, cell_group as class_group, cell_place as territory
    from loss_costs
    union all by name
    select
        state, coverage, accident_year, type_of_policy, class_group, territory, losses, deductible,
        (indemnity > 0)::int as occurrences
    from package_losses
)

select
    state, coverage, type_of_policy, class_group, territory, accident_year,
    round(coalesce(exact_sum(aggregate_loss_cost), 0), 2) as aggregate_loss_cost,
    coalesce(sum(losses), 0)::double as losses,
    coalesce(exact_sum(deductible), 0) as deductibles,
    coalesce(sum(occurrences), 0)::double as occurrences
from amounts
group by state, coverage, type_of_policy, class_group, territory, accident_year
order by state, coverage, type_of_policy, class_group, territory, accident_year
