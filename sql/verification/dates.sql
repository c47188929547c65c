-- Grain: one row per loss file and company with at least 20 records.
select
    file, null::bigint as file_line, company, null as dollars, null as gross_dollars,
    concat(sum(new_year_accidents), ' of ', sum(records), ' records') as value,
    sum(new_year_accidents) / sum(records) as new_year_share
from volumes
where kind = 'losses'
group by file, company
having sum(records) >= 20
