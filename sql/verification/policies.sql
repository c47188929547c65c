-- Grain: one row per loss record with no policy in force, and a sample of the rest.
-- Without any premium records there is nothing to match, and there are no rows.
with accidents as (
    select distinct hash(company, line, policy_id) as policy_hash, accident_date
    from reported_losses
    where exists (select 1 from premium_records)
),

spans as (
    select
        hash(company, line, policy_id) as policy_hash,
        effective_date,
        expiration_date,
        coalesce(nullif(premium, 0), exposure)::double / (expiration_date - effective_date) as daily_amount
    from premium_records
),

-- A cancellation offsets the days that are left, give or take rounding.
covered as (
    select policy_hash, accident_date
    from spans
    join accidents using (policy_hash)
    where accident_date >= effective_date and accident_date < expiration_date
    group by policy_hash, accident_date
    having sum(daily_amount) >= 0.01 * sum(abs(daily_amount))
),

chosen as (
    select policy_hash, accident_date, false as is_in_force
    from accidents anti join covered using (policy_hash, accident_date)
    union all
    select policy_hash, accident_date, true from covered where policy_hash % 1000 = 0
)

select file, file_line, company, dollars, gross_dollars, policy_id as value, is_in_force
from reported_losses
join chosen
    on hash(company, line, policy_id) = chosen.policy_hash
    and reported_losses.accident_date = chosen.accident_date
