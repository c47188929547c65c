-- Grain of `gl_changes`: risk, type of policy, loss type, deductible basis, accident year and age, on the
-- review's calendar and on one that runs six months behind it. Amounts and counts are changes.
-- The one scan of losses. Each occurrence is capped at every date, at both limits.
create or replace temp table gl_changes as
with dated as (
    select
        moved.* exclude (deductible_basis),
        case when loss_type = 'fringe' then 'full' else deductible_basis end as deductible_basis,
        fiscal_year(accident_date + interval 6 months) as midyear
    from capped_movements($basic_limit::double) as moved
    where attachment = 0 and accident_year between $first_loss_year - 1 and latest_accident_year()
)

select
    risk, type_of_policy, loss_type, deductible_basis, accident_year, age, midyear,
    first_age(midyear, accounting_quarter + interval 6 months) as midyear_age,
    sum(capped_incurred) as incurred_indemnity,
    sum(
        capped(incurred_to_date, occurrence_incurred_to_date, $alae_base_limit::double)
        - capped(incurred_before, occurrence_incurred_before, $alae_base_limit::double)
    ) as base_indemnity,
    sum(case when loss_type = 'med_pay' then 0 else incurred_alae end) as incurred_alae,
    sum(capped_paid) as paid,
    sum(paid_alae) as paid_alae,
    sum(paid_claims)::bigint as paid_occurrences,
    sum(incurred_occurrences)::bigint as occurrences
from dated
join gl_risks using (state, territory, coverage, class_code)
group by risk, type_of_policy, loss_type, deductible_basis, accident_year, age, midyear, midyear_age;
