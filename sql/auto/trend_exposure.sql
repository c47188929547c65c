-- Grain: segment, coverage, deductible and accident quarter, without the states in `excluded_states`.
-- Needs `auto_exposure`.
select
    segment, coverage, deductible,
    quarter_number(accident_quarter) as quarter,
    sum(car_years) as car_years,
    exact_sum(priced_car_years) as priced_car_years
from auto_exposure
anti join excluded_states using (state)
group by segment, coverage, deductible, accident_quarter
order by segment, coverage, deductible, accident_quarter
