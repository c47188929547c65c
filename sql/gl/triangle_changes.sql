-- Grain of `gl_triangle_changes`: state, segment, loss type, deductible basis, measure, accident year, age.
-- Indemnity and ALAE keep completed operations apart. Premium and the trend measures cover both parts.
create or replace temp table gl_triangle_changes as
with losses as (
    select
        state, segment, part, loss_type, deductible_basis, accident_year, age, midyear, midyear_age,
        sum(incurred_indemnity) as incurred_indemnity,
        sum(base_indemnity) as base_indemnity,
        sum(incurred_alae) as incurred_alae,
        sum(paid) as paid,
        sum(paid_alae) as paid_alae,
        sum(paid_occurrences)::decimal(38, 6) as paid_occurrences,
        -- Frequency sets these against aggregate loss costs, so both have the same classes.
        sum(occurrences) filter (left_out is null) as occurrences
    from gl_changes
    join gl_risks using (risk)
    group by state, segment, part, loss_type, deductible_basis, accident_year, age, midyear, midyear_age
),

paid as (
    from losses unpivot (change for measure in (paid, paid_alae, paid_occurrences))
),

measures as (
    select state, part as segment, loss_type, deductible_basis, measure, accident_year, age, change
    from losses unpivot (change for measure in (incurred_indemnity, base_indemnity, incurred_alae))
    union all
    select state, segment, loss_type, deductible_basis, measure, accident_year, age, change
    from paid
    union all
    select state, segment, loss_type, deductible_basis, measure || '_midyear', midyear, midyear_age, change
    from paid
    union all
    select state, segment, 'all', 'all', 'occurrences', accident_year, age, occurrences
    from losses
    union all
    select state, segment, 'all', 'all', 'premium', accident_year, age, earned_premium
    from gl_earned
    join gl_risks using (risk)
)

select state, segment, loss_type, deductible_basis, measure, accident_year, age, sum(change) as change
from measures
group by state, segment, loss_type, deductible_basis, measure, accident_year, age;
