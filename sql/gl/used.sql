-- Grain of `gl_used_exposures` and `gl_used_losses`: that of `gl_earned` and `gl_changes`, with the risk's
-- attributes, for the classes that have a loss cost. Both sides of a ratio thus have the same policies.
-- `manual_region` is the state, or multistate for products. `regions` adds multistate for local products.
create or replace temp view gl_used_risks as
select
    gl_risks.*,
    case when segment = 'local_products' then [state, 'multistate'] else [manual_region] end as regions
from gl_risks
where is_used;

create or replace temp view gl_used_exposures as
from gl_earned join gl_used_risks using (risk);

create or replace temp view gl_used_losses as
from gl_changes join gl_used_risks using (risk);
