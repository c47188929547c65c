-- Grain of `numbered`: one row per occurrence, with a number that is unique across the years of history.
-- Its attributes hold for all time unless it `is_revised`.
create temp table unnumbered as
with fingerprinted as (
    select
        coded_losses.*,
        hash(
            state, territory, class_code, type_of_policy, "limit", deductible, attachment, cause,
            vehicle_age, original_cost_new, claims_made, accident_date
        ) as attributes_hash
    from coded_losses
)

select
    history_year, company, line, coverage, occurrence_id,
    min(attributes_hash) <> max(attributes_hash) as is_revised,
    min(hash(loss_type)) <> max(hash(loss_type)) as has_several_types,
    quarter_end(min(accounting_date)) as first_quarter,
    first(state) as state,
    first(territory) as territory,
    first(class_code) as class_code,
    first(type_of_policy) as type_of_policy,
    first("limit") as "limit",
    first(deductible) as deductible,
    first(attachment) as attachment,
    first(cause) as cause,
    first(vehicle_age) as vehicle_age,
    first(original_cost_new) as original_cost_new,
    first(claims_made) as claims_made,
    first(accident_date) as accident_date
from fingerprinted
group by history_year, company, line, coverage, occurrence_id;

-- Unlike row_number(), rowid does not hold the query to one thread.
create temp view numbered as select (history_year << 40) + rowid as occurrence, unnumbered.* from unnumbered
