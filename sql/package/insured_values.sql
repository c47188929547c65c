-- Grain: coverage and accident year, over all states, of the records that state an amount of insurance.
select
    coverage, accident_year,
    round(100 * sum(valued_exposure), 2)::double as insured_value,
    exact_sum(risk_years) as risk_years
from package_earned
where valued_exposure is not null and accident_year >= $first_year
group by coverage, accident_year
order by coverage, accident_year
