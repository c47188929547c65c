-- Grain of `suspects`: one row per occurrence that may break a rule of the occurrences suite.
-- Screening on a hash spares the others the wide sorts of that suite. A collision only adds a suspect.
create or replace temp table suspects as
with inconsistent as (
    select hash(company, coverage, occurrence_id) as occurrence_hash
    from loss_records
    group by occurrence_hash
    having min(hash(accident_date, policy_id)) <> max(hash(accident_date, policy_id))
        or sum(greatest(paid_indemnity, 0)) > min("limit")
),

reserves as (
    select
        hash(company, coverage, occurrence_id) as occurrence_hash,
        hash(company, coverage, occurrence_id, loss_type) as claim_hash,
        accounting_date, reserve_indemnity, reserve_alae
    from loss_records
    where reserve_indemnity <> 0 or reserve_alae <> 0
),

overdrawn as (
    select occurrence_hash
    from reserves
    window to_date as (partition by claim_hash order by accounting_date)
    qualify sum(reserve_indemnity) over to_date < 0 or sum(reserve_alae) over to_date < 0
),

stated_twice as (
    select hash(company, coverage, occurrence_id) as occurrence_hash
    from loss_records
    where amounts = 'to_date'
    group by occurrence_hash, loss_type, accounting_date
    having count(*) > 1
)

select occurrence_hash from inconsistent
union
select occurrence_hash from overdrawn
union
select occurrence_hash from stated_twice
