-- Grain: region, segment, loss type, deductible basis, measure, accident year and age. Values are cumulative.
-- `gl_series` lists the triangles, their years, and the regions that get each: multistate, the reviewed
-- states, or every state. A region that has records of a segment has its triangles in full, zeros too.
with recorded as (
    select distinct state, unnest([segment, part]) as segment from gl_risks
),

regions as (
    select distinct 'multistate' as region, segment, 'multistate' as scope from recorded
    union all
    select state, segment, 'every_state' from recorded
    union all
    select state, segment, 'reviewed_states' from recorded where list_contains($states::varchar[], state)
),

loss_types as (
    select distinct segment, unnest([loss_type, 'bi', 'pd', 'all']) as loss_type from gl_triangle_changes
    union
    select segment, unnest(['bi', 'pd', 'all']) from recorded
),

series as (
    select distinct region, segment, loss_type, deductible_basis, measure, years
    from gl_series
    join regions using (segment, scope)
    join loss_types using (segment, loss_type)
),

years as (
    select series.*, unnest(range(latest_accident_year() + 1 - years, latest_accident_year() + 1)) as accident_year
    from series
),

grid as (
    select years.*, unnest(range(15, 16 + 12 * (latest_accident_year() - accident_year), 12)) as age
    from years
),

changes as (
    select region, segment, loss_type, deductible_basis, measure, accident_year, age, sum(change) as change
    from (select gl_triangle_changes.*, unnest([state, 'multistate']) as region from gl_triangle_changes)
    group by region, segment, loss_type, deductible_basis, measure, accident_year, age
)

select
    region, segment, loss_type, deductible_basis, measure, accident_year, age,
    round(coalesce(sum(change) over to_age, 0), 2)::double as value
from grid
left join changes using (region, segment, loss_type, deductible_basis, measure, accident_year, age)
window to_age as (partition by region, segment, loss_type, deductible_basis, measure, accident_year order by age)
order by region, segment, loss_type, deductible_basis, measure, accident_year, age
