-- Grain of `coded_losses`: that of `loss_records`. Its codes are enums, which group, sort and write much
-- more quickly than text. They are in the order of their text, and are stored as text.
create temp table codes as
select list_sort(list_distinct(list(distinct columns([
    'company', 'line', 'coverage', 'state', 'territory', 'class_code', 'type_of_policy', 'cause', 'loss_type'
]))))
from stored_losses
where accident_date between getvariable('earliest_accident') and getvariable('latest_accident');

create temp type companies as enum (select unnest(company) from codes);
create temp type lines as enum (select unnest(line) from codes);
create temp type coverages as enum (select unnest(coverage) from codes);
create temp type states as enum (select unnest(state) from codes);
create temp type territories as enum (select unnest(territory) from codes);
create temp type classes as enum (select unnest(class_code) from codes);
create temp type types_of_policy as enum (select unnest(type_of_policy) from codes);
create temp type causes as enum (select unnest(cause) from codes);
create temp type loss_types as enum (select unnest(loss_type) from codes);

create temp view coded_losses as
select loss_records.* replace (
    company::companies as company, line::lines as line, coverage::coverages as coverage,
    state::states as state, territory::territories as territory, class_code::classes as class_code,
    type_of_policy::types_of_policy as type_of_policy, cause::causes as cause,
    loss_type::loss_types as loss_type
)
from loss_records
