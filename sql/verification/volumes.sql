-- Grain of `volumes`: file, company, line, coverage, accounting quarter and, for losses, history year.
-- `digest` is a sum of record hashes, so it does not depend on how the records are split or ordered.
create temp table volumes as
select
    'premium' as kind, file, company, line, coverage,
    quarter_number(accounting_date) as quarter_number,
    null::bigint as history_year,
    count(*) as records,
    sum(premium) as dollars,
    sum(premium) as statement_dollars,
    sum(exposure) as exposure,
    0 as payments,
    0 as payment_dollars,
    0 as new_year_accidents,
    sum(row_hash) as digest
from premium_records
group by file, company, line, coverage, quarter_number
union all
select
    'losses', file, company, line, coverage,
    quarter_number(accounting_date) as quarter_number,
    coalesce(moved.history_year, year(accident_date)) as kept_year,
    count(*),
    sum(dollars),
    sum(paid_indemnity),
    0,
    count_if(paid_indemnity > 0),
    sum(greatest(paid_indemnity, 0)),
    count_if(dayofyear(accident_date) = 1),
    -- The order of two balances on one day matters, so a balance's digest includes what it changed.
    sum(case when amounts = 'changes' then row_hash
        else hash(row_hash, paid_indemnity, paid_alae, reserve_indemnity, reserve_alae) end)
from loss_records
left join moved using (company, coverage, occurrence_id)
group by file, company, line, coverage, quarter_number, kept_year
