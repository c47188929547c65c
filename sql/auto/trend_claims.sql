-- Grain: state, segment, loss type, analysis deductible (-1 for liability), cause and accounting quarter.
-- `deductibles`: loss_type, analysis_deductible. `waived_causes`: cause. Needs `auto_movements`.
with liability as (
    select
        state, segment, loss_type, -1 as deductible, '' as cause, accounting_quarter as quarter,
        sum(capped_paid) as paid,
        sum(paid_claims) as paid_claims,
        sum(claims) as claims
    from auto_movements
    where coverage = 'liability' and accounting_quarter >= $first_day::date
    group by state, segment, loss_type, accounting_quarter
),

-- Each claim as it would have been paid under the analysis deductible, before and after the quarter.
restated as (
    select
        moved.state, moved.segment, moved.loss_type, analysis_deductible, accounting_quarter,
        case when moved.loss_type = 'otc' then coalesce(moved.cause, '') else '' end as kind,
        class_factor * coalesce(age.factor, 1) as rating_factor,
        case when waived.cause is null then deductible else 0 end - analysis_deductible as shift,
        case when paid_to_date > 0 then greatest(paid_to_date + shift, 0) else 0 end as loss_to_date,
        case when paid_before > 0 then greatest(paid_before + shift, 0) else 0 end as loss_before
    from auto_movements as moved
    join deductibles using (loss_type)
    left join (select distinct cause from waived_causes) as waived on waived.cause = moved.cause
    left join (from bands where rated_on = 'vehicle_age') as age
        on age.segment = moved.segment and age.coverage = moved.coverage
        and vehicle_age >= age.low and vehicle_age < age.high
    where not is_storm and deductible <= analysis_deductible and accounting_quarter >= $first_day::date
),

physical_damage as (
    select
        state, segment, loss_type, analysis_deductible as deductible, kind as cause, accounting_quarter as quarter,
        sum(money((loss_to_date - loss_before) / rating_factor)) as paid,
        sum((loss_to_date > 0)::int - (loss_before > 0)::int) as paid_claims,
        sum((loss_to_date > 0)::int - (loss_before > 0)::int) as claims
    from restated
    group by state, segment, loss_type, analysis_deductible, kind, accounting_quarter
)

select state, segment, loss_type, deductible, cause, quarter_number(quarter) as quarter, paid, paid_claims, claims
from (from liability union all by name from physical_damage)
order by state, segment, loss_type, deductible, cause, quarter
