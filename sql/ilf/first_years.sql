-- Grain: one row. The year in which the records begin, and the earliest accident year among them.
with booked as (
    select min(report_quarter) as quarter from occurrences
    union all
    select min(accounting_quarter) from written
)

select
    coalesce((select fiscal_year(min(quarter)) from booked), 0) as booked_year,
    coalesce((select min(accident_year) from ilf_occurrences), 9999) as accident_year
