-- Grain of `coded_losses`: that of `loss_records`. Its codes are enums, which group, sort and write much
-- more quickly than text. They are in the order of their text, and are stored as text.
create temp type companies as enum (select distinct company from stored_losses order by 1);
create temp type lines as enum (select distinct line from stored_losses order by 1);
create temp type coverages as enum (select distinct coverage from stored_losses order by 1);
create temp type states as enum (select distinct state from stored_losses order by 1);
create temp type territories as enum (select distinct territory from stored_losses order by 1);
create temp type classes as enum (select distinct class_code from stored_losses order by 1);
create temp type types_of_policy as enum (select distinct type_of_policy from stored_losses order by 1);
create temp type causes as enum (select distinct cause from stored_losses where cause is not null order by 1);
create temp type loss_types as enum (select distinct loss_type from stored_losses order by 1);

create temp view coded_losses as
select loss_records.* replace (
    company::companies as company, line::lines as line, coverage::coverages as coverage,
    state::states as state, territory::territories as territory, class_code::classes as class_code,
    type_of_policy::types_of_policy as type_of_policy, cause::causes as cause,
    loss_type::loss_types as loss_type
)
from loss_records
