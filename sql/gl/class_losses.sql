-- Grain: region, segment or part, class, loss type, deductible basis and accident year, for the two products
-- segments, as reported at the evaluation.
with sums as (
    select
        manual_region as region, part as segment, class_code, loss_type, deductible_basis, accident_year,
        round(sum(incurred_indemnity), 2)::double as incurred_indemnity,
        round(sum(base_indemnity), 2)::double as indemnity_at_alae_limit,
        round(sum(incurred_alae), 2)::double as incurred_alae
    from gl_used_losses
    where coverage = 'products' and accident_year >= $first_relativity_year
    group by manual_region, part, class_code, loss_type, deductible_basis, accident_year
)

select
    region, segment, class_code, loss_type, deductible_basis, accident_year,
    incurred_indemnity, indemnity_at_alae_limit, incurred_alae
from sums
where incurred_indemnity <> 0 or indemnity_at_alae_limit <> 0 or incurred_alae <> 0
order by all
