-- Grain: one row per occurrence that trend could take past a limit, numbered by size within its cell and year.
-- Group I lists those that could pass the large-loss threshold, and Group II those that could fall short of the
-- base deductible. All other occurrences can be trended as sums.
with sized as (
    select
        state, coverage, type_of_policy, class_group, territory, accident_year,
        case when coverage = 'group_1' then losses else indemnity + money(deductible) end as size
    from package_losses
    where (coverage = 'group_1' and losses > large_from)
        or (coverage = 'group_2' and indemnity > 0 and indemnity + money(deductible) < small_below)
)

select
    state, coverage, type_of_policy, class_group, territory, accident_year,
    row_number() over (
        partition by state, coverage, type_of_policy, class_group, territory, accident_year order by size
    ) as number,
    size::double as size
from sized
order by state, coverage, type_of_policy, class_group, territory, accident_year, number
