-- Grain: coverage, measure, accident year and age, over all states. Values are cumulative.
with changes as (
    select
        coverage, accident_year, age,
        sum(incurred_indemnity + incurred_alae) as losses,
        sum(incurred_occurrences) as occurrences
    from movements
    where line = 'property' and attachment = 0 and accident_year between $first_year and latest_accident_year()
    group by coverage, accident_year, age
),

years as (
    select coverage, unnest(range(min(accident_year), latest_accident_year() + 1)) as accident_year
    from changes
    group by coverage
),

grid as (
    select
        coverage, accident_year,
        unnest(range(15, 16 + 12 * (latest_accident_year() - accident_year), 12)) as age
    from years
),

running as (
    select
        coverage, accident_year, age,
        coalesce(sum(losses) over to_age, 0)::double as incurred_with_alae,
        coalesce(sum(occurrences) over to_age, 0)::double as incurred_occurrences
    from grid
    left join changes using (coverage, accident_year, age)
    window to_age as (partition by coverage, accident_year order by age)
)

select
    'multistate' as region, coverage as segment, coverage as loss_type, 'all' as deductible_basis,
    measure, accident_year, age, value
from running
unpivot (value for measure in (incurred_with_alae, incurred_occurrences))
order by segment, measure, accident_year, age
