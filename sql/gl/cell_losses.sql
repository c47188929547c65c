-- Grain: region, segment or part, type of policy, class group, territory, loss type, deductible basis and
-- accident year, as reported at the evaluation.
with sums as (
    select
        manual_region as region, part as segment, type_of_policy, class_group, cell_territory as territory,
        loss_type, deductible_basis, accident_year,
        round(sum(incurred_indemnity), 2)::double as incurred_indemnity,
        round(sum(base_indemnity), 2)::double as indemnity_at_alae_limit,
        round(sum(incurred_alae), 2)::double as incurred_alae
    from gl_used_losses
    where accident_year >= $first_relativity_year
    group by
        manual_region, part, type_of_policy, class_group, cell_territory, loss_type, deductible_basis,
        accident_year
)

select
    region, segment, type_of_policy, class_group, territory, loss_type, deductible_basis, accident_year,
    incurred_indemnity, indemnity_at_alae_limit, incurred_alae
from sums
where incurred_indemnity <> 0 or indemnity_at_alae_limit <> 0 or incurred_alae <> 0
order by all
