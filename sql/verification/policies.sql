-- Grain: one row per loss record with no policy in force, and a sample of the rest.
-- Without any premium records there is nothing to match, and there are no rows.
with spans as materialized (
    select
        hash(company, line, policy_id) as policy_hash,
        effective_date,
        expiration_date,
        coalesce(nullif(premium, 0), exposure)::double / (expiration_date - effective_date) as daily_amount
    from premium_records
),

-- Most policies have no offset, so any record of theirs that covers the day settles it.
certain as (
    select policy_hash, effective_date, expiration_date
    from spans
    anti join (select policy_hash from spans where daily_amount < 0) using (policy_hash)
    where policy_hash % 1000 <> 0
),

doubtful as materialized (
    select
        file, file_line, company, dollars, gross_dollars, policy_id, accident_date,
        hash(company, line, policy_id) as policy_hash
    from reported_losses
    anti join certain
        on hash(company, line, policy_id) = certain.policy_hash
        and accident_date >= effective_date and accident_date < expiration_date
    where exists (select 1 from spans)
),

-- A cancellation offsets the days that are left, give or take rounding.
covered as (
    select policy_hash, accident_date, true as is_covered
    from spans
    join (select distinct policy_hash, accident_date from doubtful) using (policy_hash)
    where accident_date >= effective_date and accident_date < expiration_date
    group by policy_hash, accident_date
    having sum(daily_amount) >= 0.01 * sum(abs(daily_amount))
)

select
    file, file_line, company, dollars, gross_dollars, policy_id as value,
    coalesce(is_covered, false) as is_in_force
from doubtful
left join covered using (policy_hash, accident_date)
where not is_in_force or policy_hash % 1000 = 0
