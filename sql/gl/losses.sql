-- Grain: region, segment, loss type, deductible basis and accident year, as reported at the evaluation.
-- A state has local products and completed operations apart. Multistate has them together.
with by_region as (
    select gl_used_losses.*, unnest(regions) as region
    from gl_used_losses
    where accident_year >= $first_year
),

by_part as (
    select by_region.* replace (case when region = 'multistate' then segment else part end as segment)
    from by_region
)

select
    region, segment, loss_type, deductible_basis, accident_year,
    round(sum(incurred_indemnity), 2)::double as incurred_indemnity,
    round(sum(incurred_alae) filter (loss_type <> 'med_pay'), 2)::double as incurred_alae,
    round(sum(base_indemnity), 2)::double as indemnity_at_alae_limit
from by_part
group by region, segment, loss_type, deductible_basis, accident_year
order by region, segment, loss_type, deductible_basis, accident_year
