-- Grain: one row per loss record of a suspect occurrence.
-- A record is judged by those booked up to its own day, so later files never change the verdict on it.
with suspect_records as (
    select records.*
    from loss_records as records
    semi join suspects on hash(company, coverage, occurrence_id) = occurrence_hash
)

select
    file, file_line, company, dollars, gross_dollars,
    occurrence_id as value,
    accident_date = first(accident_date) over in_order as has_first_accident_date,
    policy_id = first(policy_id) over in_order as has_first_policy,
    least(
        case when reserve_indemnity < 0 then sum(reserve_indemnity) over claim_to_date else 0 end,
        case when reserve_alae < 0 then sum(reserve_alae) over claim_to_date else 0 end
    )::double as lowered_reserve_balance,
    "limit",
    case when paid_indemnity > 0 then sum(paid_indemnity) over to_date end::double as raised_paid_to_date,
    count(*) filter (amounts = 'to_date') over rest_of_day as later_balances
from suspect_records
window
    in_order as (
        partition by company, coverage, occurrence_id order by accounting_date, accident_date, policy_id
    ),
    to_date as (partition by company, coverage, occurrence_id order by accounting_date),
    claim_to_date as (partition by company, coverage, occurrence_id, loss_type order by accounting_date),
    rest_of_day as (
        partition by company, coverage, occurrence_id, loss_type, accounting_date order by file, file_line
        rows between 1 following and unbounded following
    )
