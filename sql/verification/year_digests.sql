-- Grain: one row per year of loss history, with what it is built from.
select history_year, sum(records)::bigint as records, sum(digest)::varchar as digest,
    list(distinct file order by file) as files
from volumes
where kind = 'losses'
group by history_year
order by history_year
