-- Grain: state under review, kind of record and reason. `listed_classes`: class_code. `reviewed_states`: state.
-- A record is a premium record or an occurrence, of the experience years.
with records as not materialized (
    select
        state, coverage, class_code, territory, attachment, 'premium' as kind,
        written_premium as amount, null::bigint as occurrence
    from written
    where line = 'auto' and expiration_date > $first_day::date and fiscal_year(effective_date) <= $latest_year
    union all
    select state, coverage, class_code, territory, attachment, 'losses' as kind, 0 as amount, occurrence
    from occurrences
    where line = 'auto' and accident_date >= $first_day::date and accident_year <= $latest_year
),

left_out as materialized (
    select state, kind, amount, occurrence,
        case
            when attachment > 0 then 'excess policy'
            when class_code not in (select class_code from listed_classes) then 'unknown class'
            when segment is null then 'class is not ttt or ppt'
            when loss_cost is null then 'no loss cost'
        end as reason
    from records
    semi join reviewed_states using (state)
    left join classes using (coverage, class_code)
    left join loss_costs using (state, segment, coverage, territory)
    where reason is not null
)

select state, kind, reason, count(*) as records, sum(amount + coalesce(incurred, 0)) as amount
from left_out
left join incurred_of('left_out') using (occurrence)
group by state, kind, reason
order by state, kind, reason
