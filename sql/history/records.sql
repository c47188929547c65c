-- Grain: one row per verified record, less those that a rule across records rejected.
create or replace temp view premium_records as
select stored_premium.* from stored_premium anti join excluded using (file, file_line);

create or replace temp view used_losses as
select
    stored_losses.*,
    paid_indemnity + paid_alae + reserve_indemnity + reserve_alae as dollars,
    abs(paid_indemnity) + abs(paid_alae) + abs(reserve_indemnity) + abs(reserve_alae) as gross_dollars
from stored_losses
anti join excluded using (file, file_line);

create or replace temp view reported_losses as select used_losses.* from used_losses;

-- Every amount here is a change. Where a source gives balances, balances.sql redefines it.
create or replace temp view loss_records as select reported_losses.* from reported_losses;
