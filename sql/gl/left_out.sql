-- Grain: state, kind of record and reason, over every year. Loss records are counted by occurrence.
-- Classes that have a segment still count in the triangles.
with amounts as (
    select
        state, territory, coverage, class_code, attachment, 'premium' as kind,
        count(*) as records, sum(written_premium) as amount
    from written
    group by state, territory, coverage, class_code, attachment
    union all
    select
        state, territory, coverage, class_code, attachment, 'losses',
        count(*), sum(paid_indemnity + reserve_indemnity + paid_alae + reserve_alae)
    from occurrence_totals
    group by state, territory, coverage, class_code, attachment
),

reasons as (
    select
        state, kind, records, amount,
        case
            when attachment > 0 then 'excess policy'
            when risk is null then 'class is not in the manual'
            else left_out
        end as reason
    from amounts
    left join gl_risks using (state, territory, coverage, class_code)
    union all
    select state, 'losses', count(distinct occurrence), sum(incurred_alae), 'ALAE of medical payments'
    from movements
    join gl_risks using (state, territory, coverage, class_code)
    where loss_type = 'med_pay' and incurred_alae <> 0 and attachment = 0 and left_out is null
    group by state
)

select state, kind, reason, sum(records)::bigint as records, round(sum(amount), 2)::double as amount
from reasons
where reason is not null
group by state, kind, reason
order by state, kind, reason
