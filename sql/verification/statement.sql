-- Grain: one row per figure of the financial statement: company, line, calendar year and kind.
with booked as (
    select kind, company, line, quarter_number // 4 as calendar_year, sum(statement_dollars)::double as amount
    from volumes
    group by kind, company, line, calendar_year
)

select
    null::varchar as file, null::bigint as file_line, company, null as dollars, null as gross_dollars,
    printf(
        '%s %s %d: %.0f in the records, %.0f in the statement',
        line, case kind when 'premium' then 'written premium' else 'paid indemnity' end, calendar_year,
        coalesce(booked.amount, 0), statement.amount
    ) as value,
    abs(coalesce(booked.amount, 0) - statement.amount) / greatest(abs(statement.amount), 1) as difference_share
from statement
left join booked using (kind, company, line, calendar_year)
