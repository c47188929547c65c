-- Grain of `suspects`: occurrence that may break a rule of the occurrences suite, once for each reason.
-- Screening on a hash spares the others the wide sorts of that suite. A collision only adds a suspect.
-- Each reason is a statement of its own, so that it has all of `memory_limit`.

-- Its records disagree, or it may be paid past its limit.
create or replace temp table suspects as
select hash(company, coverage, occurrence_id) as occurrence_hash
from loss_records
group by occurrence_hash
having min(hash(accident_date, policy_id)) <> max(hash(accident_date, policy_id))
    or sum(greatest(paid_indemnity, 0)) > min("limit");

-- A reserve is overdrawn.
insert into suspects
with reserves as (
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
)

select distinct occurrence_hash from overdrawn;

-- A balance is stated twice on one day.
insert into suspects
select distinct hash(company, coverage, occurrence_id) as occurrence_hash
from loss_records
where amounts = 'to_date'
group by occurrence_hash, loss_type, accounting_date
having count(*) > 1;
