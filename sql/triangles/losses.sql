-- Grain: state, segment, loss type, deductible basis, accident year and age. Values are cumulative.
-- Every value may be summed over states, loss types and bases. Excess policies are left out.
-- `segments`: coverage, class_code, segment. $cap: the limit per occurrence, or null. $first_year: or null.
with changes as (
    select
        state, segment, loss_type, deductible_basis, accident_year, age,
        sum(capped_incurred) as incurred_indemnity,
        sum(capped_paid) as paid_indemnity,
        sum(incurred_alae) as incurred_alae,
        sum(paid_alae) as paid_alae,
        sum(incurred_claims) as incurred_claims,
        sum(paid_claims) as paid_claims,
        sum(incurred_occurrences) as incurred_occurrences,
        sum(paid_occurrences) as paid_occurrences
    from capped_movements($cap::double)
    join segments using (coverage, class_code)
    where attachment = 0 and accident_year between coalesce($first_year::int, 0) and latest_accident_year()
    group by state, segment, loss_type, deductible_basis, accident_year, age
),

years as (
    select unnest(range(coalesce($first_year::int, min(accident_year)), latest_accident_year() + 1))
        as accident_year
    from changes
),

ages as (
    select accident_year, unnest(range(15, 16 + 12 * (latest_accident_year() - accident_year), 12)) as age
    from years
),

grid as (
    select state, segment, loss_type, deductible_basis, accident_year, age
    from (select distinct state, segment, loss_type, deductible_basis from changes)
    cross join ages
)

select
    state, segment, loss_type, deductible_basis, accident_year, age,
    coalesce(sum(incurred_indemnity) over to_age, 0) as incurred_indemnity,
    coalesce(sum(paid_indemnity) over to_age, 0) as paid_indemnity,
    coalesce(sum(incurred_alae) over to_age, 0) as incurred_alae,
    coalesce(sum(paid_alae) over to_age, 0) as paid_alae,
    coalesce(sum(incurred_claims) over to_age, 0) as incurred_claims,
    coalesce(sum(paid_claims) over to_age, 0) as paid_claims,
    coalesce(sum(incurred_occurrences) over to_age, 0) as incurred_occurrences,
    coalesce(sum(paid_occurrences) over to_age, 0) as paid_occurrences
from grid
left join changes using (state, segment, loss_type, deductible_basis, accident_year, age)
window to_age as (partition by state, segment, loss_type, deductible_basis, accident_year order by age)
order by state, segment, loss_type, deductible_basis, accident_year, age
