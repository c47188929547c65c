-- Grain: one row per occurrence and span of accounting quarters over which its attributes hold.
-- The span runs from `valid_from` up to, not including, `valid_until`; null means to this day.
with revised as (
    select occurrence, company, coverage, occurrence_id from numbered where is_revised
),

-- The latest record decides. Within a day the larger amount does, so a correction beats its offset.
deciding as (
    select occurrence, coded_losses.*, quarter_end(accounting_date) as valid_from
    from coded_losses
    join revised using (company, coverage, occurrence_id)
    qualify row_number() over (
        partition by occurrence, valid_from
        order by
            accounting_date desc, paid_indemnity + paid_alae + reserve_indemnity + reserve_alae desc,
            paid_indemnity + paid_alae desc, accident_date, class_code, "limit", state, territory,
            type_of_policy, deductible, attachment, cause, vehicle_age, original_cost_new, claims_made
    ) = 1
)

select
    history_year, occurrence, company, line, coverage, occurrence_id, state, territory, class_code,
    type_of_policy, "limit", deductible, attachment, cause, vehicle_age, original_cost_new, claims_made,
    accident_date, first_quarter, first_quarter as valid_from, null::date as valid_until
from numbered
where not is_revised
union all
select
    history_year, occurrence, company, line, coverage, occurrence_id, state, territory, class_code,
    type_of_policy, "limit", deductible, attachment, cause, vehicle_age, original_cost_new, claims_made,
    accident_date, min(valid_from) over in_order, valid_from, lead(valid_from) over in_order
from deciding
window in_order as (partition by occurrence order by valid_from)
