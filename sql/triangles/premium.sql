-- Grain: state, segment, accident year and age. Values count what was booked up to each age.
-- Excess policies are left out. `segments`: coverage, class_code, segment. $first_year: or null.
with changes as (
    select
        state, segment, accident_year, age,
        sum(earned_premium) as earned_premium,
        sum(earned_exposure) as earned_exposure
    from earned_years
    join segments using (coverage, class_code)
    where attachment = 0 and accident_year >= coalesce($first_year::int, 0)
    group by state, segment, accident_year, age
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
    select state, segment, accident_year, age
    from (select distinct state, segment from changes)
    cross join ages
)

select
    state, segment, accident_year, age,
    coalesce(sum(earned_premium) over to_age, 0) as earned_premium,
    coalesce(sum(earned_exposure) over to_age, 0) as earned_exposure
from grid
left join changes using (state, segment, accident_year, age)
window to_age as (partition by state, segment, accident_year order by age)
order by state, segment, accident_year, age
