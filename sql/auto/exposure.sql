-- Grain of `auto_exposure`: state, segment, coverage, territory, deductible and accident quarter, from $first_day.
-- `classes`: coverage, class_code, segment, class_factor. `loss_costs`: state, segment, coverage, territory, loss_cost.
-- `bands`: rated_on, segment, coverage, low, high, factor. A territory without a loss cost has a null aggregate.
create temp table auto_exposure as
with rated as (
    select
        earned.state, classes.segment, earned.coverage, earned.territory, earned.deductible,
        earned.accident_year, earned.accident_quarter, earned.earned_exposure,
        coalesce(price.factor, 1) as price_factor,
        earned.earned_exposure::double * classes.class_factor * coalesce(age.factor, 1) * price_factor
            * coalesce(deductible.factor, 1) as rated_exposure,
        rated_exposure * coalesce("limit".factor, 1) as total_limits_exposure
    from earned_quarters as earned
    join classes using (coverage, class_code)
    left join (from bands where rated_on = 'vehicle_age') as age
        on age.segment = classes.segment and age.coverage = earned.coverage
        and earned.vehicle_age >= age.low and earned.vehicle_age < age.high
    left join (from bands where rated_on = 'original_cost_new') as price
        on price.segment = classes.segment and price.coverage = earned.coverage
        and earned.original_cost_new >= price.low and earned.original_cost_new < price.high
    left join (from bands where rated_on = 'deductible') as deductible
        on deductible.segment = classes.segment and deductible.coverage = earned.coverage
        and earned.deductible >= deductible.low and earned.deductible < deductible.high
    left join (from bands where rated_on = 'limit') as "limit"
        on "limit".segment = classes.segment and "limit".coverage = earned.coverage
        and coalesce(earned."limit", 1e17) >= "limit".low and coalesce(earned."limit", 1e17) < "limit".high
    where earned.attachment = 0
        and earned.expiration_date > $first_day::date
        and earned.accident_quarter >= $first_day::date
        and earned.accident_year <= latest_accident_year()
),

cells as (
    select
        state, segment, coverage, territory, deductible, accident_year, accident_quarter,
        sum(earned_exposure) as car_years,
        exact_sum(earned_exposure::double * price_factor) as priced_car_years,
        exact_sum(rated_exposure) as rated_exposure,
        exact_sum(total_limits_exposure) as total_limits_exposure
    from rated
    group by state, segment, coverage, territory, deductible, accident_year, accident_quarter
)

select
    state, segment, coverage, territory, deductible, accident_year, accident_quarter, car_years, priced_car_years,
    rated_exposure * loss_cost as aggregate_loss_cost,
    total_limits_exposure * loss_cost as total_limits_aggregate_loss_cost
from cells
left join loss_costs using (state, segment, coverage, territory);

-- Grain of the result: state, segment, coverage, territory with a loss cost, and accident year.
select
    state, segment, coverage, territory, accident_year,
    sum(car_years) as earned_car_years,
    exact_sum(aggregate_loss_cost) as aggregate_loss_cost,
    exact_sum(total_limits_aggregate_loss_cost) as total_limits_aggregate_loss_cost
from auto_exposure
where auto_exposure.aggregate_loss_cost is not null
group by state, segment, coverage, territory, accident_year
order by state, segment, coverage, territory, accident_year
