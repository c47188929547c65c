-- Grain: state, kind of record and reason, over every year. Loss records are counted by occurrence.
with amounts as (
    select state, coverage, class_code, territory, is_excess, 'premium' as kind, records, amount
    from package_written
    union all
    select state, coverage, class_code, territory, is_excess, 'losses', 1, indemnity + alae
    from package_occurrences
),

reasons as (
    select state, kind, records, amount, case when is_excess then 'excess policy' else left_out end as reason
    from amounts
    join package_risks using (state, coverage, class_code, territory)
)

select state, kind, reason, sum(records)::bigint as records, round(sum(amount), 2)::double as amount
from reasons
where reason is not null
group by state, kind, reason
order by state, kind, reason
