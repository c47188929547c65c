-- Grain: one row per record that has a twin, of either kind.
with records as not materialized (
    select file, file_line, company, accounting_date, row_hash, premium as dollars, abs(premium) as gross_dollars
    from premium_records
    union all
    select file, file_line, company, accounting_date, row_hash, dollars, gross_dollars
    from reported_losses
),

repeated as (
    select row_hash from records group by row_hash having count(*) > 1
)

select
    file, file_line, company, dollars, gross_dollars,
    row_number() over twins as copy_number,
    concat('as ', first(file) over twins, ' line ', first(file_line) over twins) as value
from records
semi join repeated using (row_hash)
window twins as (partition by row_hash, accounting_date order by file, file_line)
