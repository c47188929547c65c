-- Grain: segment, accident year and exposure base, over every state that has loss costs.
select segment, accident_year, exposure_base, round(sum(aggregate_loss_cost), 2)::double as aggregate_loss_cost
from gl_earned
join gl_risks using (risk)
where left_out is null and accident_year >= $first_frequency_year
group by segment, accident_year, exposure_base
order by segment, accident_year, exposure_base
