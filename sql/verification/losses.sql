-- Grain: one row per record of `batch`, with what the record and losses suites test.
select
    row_index,
    is_whole,
    company,
    policy_id,
    coalesce(line, '') as line,
    concat(line, '/', coverage) as line_coverage,
    coalesce(state, '') as state,
    territory,
    class_code,
    type_of_policy,
    accounting_date,
    "limit",
    deductible,
    attachment,
    case when vehicle_age <> floor(vehicle_age) then -1 else vehicle_age end as whole_vehicle_age,
    original_cost_new,
    claims_made,
    occurrence_id,
    accident_date,
    concat(coverage, '/', loss_type) as coverage_loss_type,
    paid_indemnity,
    paid_alae,
    reserve_indemnity,
    reserve_alae,
    coalesce(paid_indemnity, 0) + coalesce(paid_alae, 0)
        + coalesce(reserve_indemnity, 0) + coalesce(reserve_alae, 0) as dollars,
    abs(coalesce(paid_indemnity, 0)) + abs(coalesce(paid_alae, 0))
        + abs(coalesce(reserve_indemnity, 0)) + abs(coalesce(reserve_alae, 0)) as gross_dollars,
    hash(hash(
        company, policy_id, line, coverage, state, territory, class_code, type_of_policy, accounting_date,
        "limit", deductible, attachment, vehicle_age, original_cost_new, claims_made,
        occurrence_id, accident_date, loss_type, cause, amounts,
        paid_indemnity, paid_alae, reserve_indemnity, reserve_alae
    )) as row_hash
from batch
