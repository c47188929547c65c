-- The evaluation's calendar. Accident years end three months before it, and take the year in which they end.
set variable evaluation_date = $evaluation_date::date;
set variable lines = $lines::varchar[];
set variable year_end_month = month(getvariable('evaluation_date') - interval 3 months);
set variable latest_year = year(getvariable('evaluation_date') - interval 3 months);

create temp macro evaluation_date() as getvariable('evaluation_date');

create temp macro latest_accident_year() as getvariable('latest_year');

create temp macro fiscal_year(day) as year(day) + (month(day) > getvariable('year_end_month'))::int;

-- The first of the ages 15, 27, ... whose value includes what was booked on this day.
create temp macro first_age(accident_year, day) as
    15 + 12 * greatest(0,
        year(day) + (month(day) > month(evaluation_date()))::int
        - year(evaluation_date()) + latest_accident_year() - accident_year
    );

-- Grain: one row per quarter up to the evaluation.
create temp table quarter_calendar as
select
    quarter_number(day) as quarter_number,
    day::date as first_day,
    (day + interval 3 months)::date as next_first_day,
    quarter_end(day) as accident_quarter,
    fiscal_year(day) as accident_year
from range(date '1928-01-01', evaluation_date(), interval 3 months) as quarters (day);

-- Grain: one row per complete accident year.
create temp table year_calendar as
select accident_year, min(first_day) as first_day, max(next_first_day) as next_first_day
from quarter_calendar
where accident_year <= latest_accident_year()
group by accident_year;
