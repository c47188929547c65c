-- Grain: segment, loss type and policy deductible, without the states in `excluded_states`. Needs `auto_movements`.
with paid as (
    select segment, loss_type, deductible::bigint as deductible, sum(paid_indemnity) as losses
    from auto_movements
    anti join excluded_states using (state)
    where coverage <> 'liability' and accident_year = $latest_year
    group by segment, loss_type, deductible::bigint
)

select
    'multistate' as region, segment, loss_type, deductible,
    losses / sum(losses) over coverage as loss_share
from paid
window coverage as (partition by segment, loss_type)
qualify sum(losses) over coverage > 0
order by segment, loss_type, deductible
