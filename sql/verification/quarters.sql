-- Grain: kind, company, coverage and accounting quarter, from the company's first quarter to its last.
-- A ratio to the quarter before is null where the counts are too small to mean anything.
with quarterly as (
    select
        kind, company, coverage, quarter_number,
        sum(records) as records,
        case when kind = 'premium' and sum(records) >= 200 and sum(exposure) > 0 and sum(dollars) > 0
            then sum(dollars) / sum(exposure) end as rate,
        case when sum(payments) >= 200 then sum(payment_dollars) / sum(payments) end as severity
    from volumes
    group by kind, company, coverage, quarter_number
),

spans as (
    select kind, company, min(quarter_number) as first_quarter, max(quarter_number) as last_quarter
    from quarterly
    group by kind, company
),

calendar as (
    select kind, company, coverage, unnest(range(first_quarter, last_quarter + 1)) as quarter_number
    from spans
    join (select distinct kind, company, coverage from quarterly) using (kind, company)
),

paired as (
    select
        kind, company, coverage, quarter_number, rate, severity,
        coalesce(quarterly.records, 0) as count_now,
        lag(coalesce(quarterly.records, 0)) over in_order as count_before,
        lag(rate) over in_order as rate_before,
        lag(severity) over in_order as severity_before
    from calendar
    left join quarterly using (kind, company, coverage, quarter_number)
    window in_order as (partition by kind, company, coverage order by quarter_number)
)

select
    null::varchar as file, null::bigint as file_line, company, null as dollars, null as gross_dollars,
    concat(
        coverage, ' ', kind, ' ', quarter_number // 4, 'Q', quarter_number % 4 + 1, ': ',
        count_now, ' records after ', count_before,
        '; average rate ' || printf('%.4g after %.4g', rate, rate_before),
        '; average payment ' || printf('%.0f after %.0f', severity, severity_before)
    ) as value,
    case when greatest(count_now, count_before) >= 200 and count_before is not null
        then count_now / greatest(count_before, 1) end as volume_ratio,
    rate / rate_before as rate_ratio,
    severity / severity_before as severity_ratio
from paired
