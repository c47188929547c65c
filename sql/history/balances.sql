-- Grain: one row per loss record, with balances turned into changes.
-- A balance sets its loss type's running total, so a claim may pass between sources of either kind.
-- Its `base` is the balance less all changes reported as such; the step from the last base is its change.
create or replace temp table converted as
with flagged as (
    select reported_losses.*, amounts <> 'changes' as is_reserve_balance, amounts = 'to_date' as is_paid_balance
    from reported_losses
),

based as (
    select
        flagged.*,
        case when is_paid_balance then paid_indemnity
            - sum(if(is_paid_balance, 0, paid_indemnity)) over so_far end as paid_indemnity_base,
        case when is_paid_balance then paid_alae
            - sum(if(is_paid_balance, 0, paid_alae)) over so_far end as paid_alae_base,
        case when is_reserve_balance then reserve_indemnity
            - sum(if(is_reserve_balance, 0, reserve_indemnity)) over so_far end as reserve_indemnity_base,
        case when is_reserve_balance then reserve_alae
            - sum(if(is_reserve_balance, 0, reserve_alae)) over so_far end as reserve_alae_base
    from flagged
    window so_far as (
        partition by company, coverage, occurrence_id, loss_type
        order by accounting_date, is_paid_balance, is_reserve_balance, file, file_line rows unbounded preceding
    )
)

select based.* replace (
    money(coalesce(paid_indemnity_base - lag(paid_indemnity_base, 1, 0 ignore nulls) over in_order,
        paid_indemnity)) as paid_indemnity,
    money(coalesce(paid_alae_base - lag(paid_alae_base, 1, 0 ignore nulls) over in_order,
        paid_alae)) as paid_alae,
    money(coalesce(reserve_indemnity_base - lag(reserve_indemnity_base, 1, 0 ignore nulls) over in_order,
        reserve_indemnity)) as reserve_indemnity,
    money(coalesce(reserve_alae_base - lag(reserve_alae_base, 1, 0 ignore nulls) over in_order,
        reserve_alae)) as reserve_alae
)
from based
window in_order as (
    partition by company, coverage, occurrence_id, loss_type
    order by accounting_date, is_paid_balance, is_reserve_balance, file, file_line
);

create or replace temp view loss_records as select converted.* from converted;
