-- Grain: state and reason, over the review's accident years. Loss records are counted by occurrence.
select
    state, 'losses' as kind, left_out as reason,
    count(*) as records,
    round(sum(incurred_indemnity + incurred_alae), 2)::double as amount
from ilf_occurrences
where left_out is not null
group by state, left_out
order by state, left_out
