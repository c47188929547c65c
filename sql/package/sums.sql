-- The scans of history that every other query here starts from.

-- Grain: rating cell, and whether the policies are excess. All years.
create temp table package_written as
select
    state, coverage, class_code, territory, attachment > 0 as is_excess,
    count(*) as records, sum(written_premium) as amount
from written
where line = 'property'
group by state, coverage, class_code, territory, is_excess;

-- Grain: rating cell, type of policy and accident year, without excess policies.
-- Inland marine has no exposure base, so `on_level_premium` restates its premium as today's monoline loss
-- cost. A cancellation or an endorsement keeps the level of the day on which its policy began.
create temp table package_earned as
with terms as (
    select company, policy_id, expiration_date, min(effective_date) as began
    from written
    where coverage = 'inland_marine'
    group by company, policy_id, expiration_date
),

levels as (
    select state, began, product(1 + change order by effective_date) as later_changes
    from (select distinct began from terms)
    join package_loss_cost_changes on coverage = 'inland_marine' and effective_date::date > began
    group by state, began
),

marine as (
    select
        state, coverage, class_code, territory, type_of_policy, accident_year,
        earned_exposure, amount_of_insurance,
        earned_premium::double * coalesce(later_changes, 1)
            / (rate_modification * loss_cost_multiplier)
            / case when type_of_policy = '10' then 1 else coalesce(package_factor, factor, 1) end
            as on_level_premium
    from earned_years
    join terms using (company, policy_id, expiration_date)
    left join levels using (state, began)
    left join package_implicit_factors using (state, type_of_policy, coverage)
    where coverage = 'inland_marine' and attachment = 0
),

records as (
    select
        state, coverage, class_code, territory, type_of_policy, accident_year,
        earned_exposure, amount_of_insurance, 0 as on_level_premium
    from earned_years
    where line = 'property' and coverage <> 'inland_marine' and attachment = 0
    union all by name
    from marine
)

select
    state, coverage, class_code, territory, type_of_policy, accident_year,
    sum(earned_exposure) as exposure,
    exact_sum(on_level_premium) as on_level_premium,
    sum(earned_exposure) filter (amount_of_insurance > 0) as valued_exposure,
    exact_sum(100 * earned_exposure::double / nullif(greatest(amount_of_insurance, 0), 0)) as risk_years
from records
group by state, coverage, class_code, territory, type_of_policy, accident_year;

-- Grain: occurrence.
create temp table package_occurrences as
select
    state, coverage, class_code, territory, type_of_policy, accident_year, deductible,
    attachment > 0 as is_excess,
    paid_indemnity + reserve_indemnity as indemnity,
    paid_alae + reserve_alae as alae
from occurrence_totals
where line = 'property';
