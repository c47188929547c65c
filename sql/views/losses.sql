-- Grain of `occurrences`: one row per occurrence booked by the evaluation date, as it stood then.
create temp view occurrences as
select
    occurrence, company, line, coverage, occurrence_id, state, territory, class_code, type_of_policy,
    "limit", deductible, attachment, cause, vehicle_age, original_cost_new, claims_made,
    case when deductible > 0 then 'deductible' else 'full' end as deductible_basis,
    accident_date,
    quarter_end(accident_date) as accident_quarter,
    fiscal_year(accident_date) as accident_year,
    first_quarter as report_quarter
from stored_occurrences
where valid_from <= evaluation_date() and (valid_until is null or valid_until > evaluation_date());

-- Grain of `movements`: occurrence, loss type and accounting quarter. Amounts and counts are changes.
create temp view movements as
with booked as (
    select
        occurrence, loss_type, accounting_quarter, is_first_type,
        paid_indemnity, reserve_indemnity, paid_alae, reserve_alae, paid_indemnity_days,
        paid_indemnity + reserve_indemnity as incurred_indemnity,
        paid_alae + reserve_alae as incurred_alae,
        paid_to_date,
        paid_to_date - paid_indemnity as paid_before,
        incurred_to_date,
        incurred_to_date - incurred_indemnity as incurred_before,
        paid_to_date + other_paid_to_date as occurrence_paid_to_date,
        paid_before + other_paid_to_date - other_paid as occurrence_paid_before,
        incurred_to_date + other_incurred_to_date as occurrence_incurred_to_date,
        incurred_before + other_incurred_to_date - other_incurred as occurrence_incurred_before
    from stored_movements
    where accounting_quarter <= evaluation_date()
)

select
    occurrences.*,
    booked.* exclude (occurrence, is_first_type),
    first_age(accident_year, accounting_quarter) as age,
    (incurred_to_date > 0)::int - (incurred_before > 0)::int as incurred_claims,
    (paid_to_date > 0)::int - (paid_before > 0)::int as paid_claims,
    is_first_type::int * ((occurrence_incurred_to_date > 0)::int - (occurrence_incurred_before > 0)::int)
        as incurred_occurrences,
    is_first_type::int * ((occurrence_paid_to_date > 0)::int - (occurrence_paid_before > 0)::int)
        as paid_occurrences
from booked
join occurrences using (occurrence);

-- `movements`, with the changes in indemnity once each occurrence is capped at every date.
create temp macro capped_movements(cap) as table
select
    movements.*,
    capped(incurred_to_date, occurrence_incurred_to_date, cap)
        - capped(incurred_before, occurrence_incurred_before, cap) as capped_incurred,
    capped(paid_to_date, occurrence_paid_to_date, cap)
        - capped(paid_before, occurrence_paid_before, cap) as capped_paid
from movements;
