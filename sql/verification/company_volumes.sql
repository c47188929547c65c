-- Grain: company and kind, for the records in use.
select company, kind, sum(records)::bigint as records, sum(dollars) as dollars,
    concat(min(quarter_number) // 4, 'Q', min(quarter_number) % 4 + 1) as first_quarter,
    concat(max(quarter_number) // 4, 'Q', max(quarter_number) % 4 + 1) as last_quarter
from volumes
group by company, kind
order by company, kind desc
