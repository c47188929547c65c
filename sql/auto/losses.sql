-- Grain of `auto_movements`: occurrence, loss type and accounting quarter, for primary policies of a known segment.
-- `storm_causes`: cause. Liability is incurred at $basic_limit with ALAE, and physical damage is paid.
create temp table auto_movements as
select
    state, segment, coverage, loss_type, territory, deductible, cause, vehicle_age, class_factor,
    accident_year, accounting_quarter, paid_indemnity, paid_to_date, paid_before, capped_paid, paid_claims,
    case when coverage = 'liability' then capped_incurred + incurred_alae else paid_indemnity end as losses,
    case when coverage = 'liability' then incurred_claims else paid_claims end as claims,
    coverage = 'otc' and coalesce(cause in (select cause from storm_causes), false) as is_storm
from capped_movements($basic_limit::double)
join classes using (coverage, class_code)
where attachment = 0;

-- Grain of the result: state, segment, loss type, territory with a loss cost, and accident year.
select
    state, segment, coverage, loss_type, territory, accident_year,
    sum(losses) as losses,
    coalesce(sum(losses) filter (is_storm), 0) as wind_water_losses,
    sum(claims) as claims,
    coalesce(sum(claims) filter (is_storm), 0) as wind_water_claims
from auto_movements
semi join loss_costs using (state, segment, coverage, territory)
group by state, segment, coverage, loss_type, territory, accident_year
order by state, segment, coverage, loss_type, territory, accident_year
