-- Grain of `package_risks`: state, coverage, class and territory that has records.
-- `left_out` is why the manual cannot place it, or null. A loss cost for the territory beats one for `all`.
create temp table package_risks as
with seen as (
    select state, coverage, class_code, territory from package_written
    union
    select state, coverage, class_code, territory from package_occurrences
),

statewide as (
    select state, coverage, class_code, loss_cost as statewide_loss_cost
    from package_loss_costs
    where territory = 'all'
),

placed as (
    select
        state, coverage, class_code, territory, class_group,
        coalesce(loss_cost, statewide_loss_cost) as loss_cost,
        coverage in ('special_causes', 'inland_marine')
            and coverage in (select coverage from package_classes) as is_grouped
    from seen
    left join package_loss_costs using (state, coverage, class_code, territory)
    left join statewide using (state, coverage, class_code)
    left join package_classes using (coverage, class_code)
)

select
    state, coverage, class_code, territory, loss_cost,
    case when is_grouped then class_group else 'all' end as class_group,
    case when coverage = 'group_1' then territory else 'all' end as cell_territory,
    case
        when loss_cost is null and coverage <> 'inland_marine' then 'no loss cost in the manual'
        when is_grouped and class_group is null then 'class has no group in the manual'
    end as left_out
from placed;

-- Grain of `package_losses`: occurrence that the review uses, with the keys of its row of `property_experience`.
-- Years before a coverage's cells only serve the large-loss and excess loads, so they are kept by state alone.
create temp view package_losses as
select
    state, coverage, accident_year, indemnity,
    case when is_in_cells then type_of_policy else 'all' end as type_of_policy,
    case when is_in_cells then class_group else 'all' end as class_group,
    case when is_in_cells then cell_territory else 'all' end as territory,
    -- Inland marine is loaded for all adjustment expense by a factor.
    indemnity + case when coverage = 'inland_marine' then 0 else alae end as losses,
    case when indemnity > 0 then deductible else 0 end as deductible,
    large_from, small_below
from package_occurrences
join package_risks using (state, coverage, class_code, territory)
join package_years using (coverage, accident_year)
where left_out is null and not is_excess;
