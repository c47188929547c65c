-- Grain of `gl_risks`: state, territory, coverage and class, as the records have them.
-- What the manual says of each: its segment, its loss cost, and why it is left out, if it is.
create or replace temp table gl_risks as
with recorded as (
    select state, territory, coverage, class_code from written where attachment = 0 group by all
    union
    select state, territory, coverage, class_code from occurrences where attachment = 0 group by all
),

-- A territory's exception stands over its state's, and that over the class plan.
entries as (
    select recorded.*, segment, 'plan' as action, class_group, 0 as precedence
    from recorded
    join gl_class_plan using (coverage, class_code)
    union all
    select recorded.*, segment, action, class_group, case when rule.territory = 'all' then 1 else 2 end
    from recorded
    join gl_class_exceptions as rule using (state, coverage, class_code)
    where rule.territory in (recorded.territory, 'all')
),

by_segment as (
    select
        state, territory, coverage, class_code, segment,
        arg_max(action, precedence) as action,
        coalesce(
            arg_max(class_group, precedence) filter (class_group <> ''), $ungrouped::varchar
        ) as class_group
    from entries
    group by state, territory, coverage, class_code, segment
),

-- An exception may move a class to the other segment of its coverage.
classified as (
    select by_segment.*, case when segment = 'products' then 'multistate' else state end as manual_region
    from by_segment
    qualify row_number() over (
        partition by state, territory, coverage, class_code
        order by list_position(['set', 'plan', 'remove'], action), segment
    ) = 1
),

priced as (
    select
        classified.*,
        coalesce(here.loss_cost, statewide.loss_cost) as loss_cost,
        coalesce(here.territory, statewide.territory) as manual_territory
    from classified
    left join gl_loss_costs as here
        on (here.region, here.segment, here.class_code, here.territory)
        = (manual_region, classified.segment, classified.class_code, classified.territory)
    left join gl_loss_costs as statewide
        on (statewide.region, statewide.segment, statewide.class_code, statewide.territory)
        = (manual_region, classified.segment, classified.class_code, 'all')
)

select
    (row_number() over (order by state, territory, coverage, class_code))::int as risk,
    state, territory, coverage, class_code, segment, class_group, manual_region, manual_territory,
    coalesce(nullif(plan.part, ''), segment) as part,
    case when list_contains($by_territory::varchar[], segment) then manual_territory else 'all' end
        as cell_territory,
    coalesce(base.exposure_base, 'none') as exposure_base,
    loss_cost / coalesce(base.unit, 1) as unit_loss_cost,
    case
        when action = 'remove' then 'class is not valid here'
        when list_contains($a_rated::varchar[], class_group) then 'a-rated class'
        when coalesce(loss_cost, 0) = 0 then 'no loss cost'
    end as left_out,
    -- The products segments pool every state. Premises experience is used only where it is reviewed.
    left_out is null and (coverage = 'products' or list_contains($states::varchar[], state)) as is_used
from priced
left join (select segment, class_code, part from gl_class_plan) as plan using (segment, class_code)
left join gl_exposure_bases as base using (segment, class_code);
