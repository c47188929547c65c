-- Grain: state, kind of record and reason, over every year. Loss records are counted by occurrence.
-- Classes that have a segment still count in the triangles.
with records as not materialized (
    select
        state, territory, coverage, class_code, attachment, 'premium' as kind,
        written_premium as amount, null::bigint as occurrence
    from written
    union all
    select state, territory, coverage, class_code, attachment, 'losses', 0, occurrence
    from occurrences
),

omitted as materialized (
    select
        state, kind, amount, occurrence,
        case
            when attachment > 0 then 'excess policy'
            when risk is null then 'class is not in the manual'
            else left_out
        end as reason
    from records
    left join gl_risks using (state, territory, coverage, class_code)
    where reason is not null
),

reasons as (
    select state, kind, count(*) as records, sum(amount + coalesce(incurred, 0)) as amount, reason
    from omitted
    left join incurred_of('omitted') using (occurrence)
    group by state, kind, reason
    union all
    select state, 'losses', count(distinct occurrence), sum(incurred_alae), 'ALAE of medical payments'
    from movements
    join gl_risks using (state, territory, coverage, class_code)
    where loss_type = 'med_pay' and incurred_alae <> 0 and attachment = 0 and left_out is null
    group by state
)

select state, kind, reason, sum(records)::bigint as records, round(sum(amount), 2)::double as amount
from reasons
group by state, kind, reason
order by state, kind, reason
