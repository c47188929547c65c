-- Grain of `occurrence_totals`: one row per occurrence, with its amounts at the evaluation date.
create temp view occurrence_totals as
with totals as (
    select
        occurrence,
        sum(paid_indemnity_days)::double / sum(paid_indemnity)::double as mean_day,
        money(sum(paid_indemnity)) as paid_indemnity,
        money(sum(reserve_indemnity)) as reserve_indemnity,
        money(sum(paid_alae)) as paid_alae,
        money(sum(reserve_alae)) as reserve_alae
    from stored_movements
    where accounting_quarter <= evaluation_date()
    group by occurrence
)

select
    occurrences.*,
    paid_indemnity, reserve_indemnity, paid_alae, reserve_alae,
    -- Recoveries have negative weight, and can put the mean before the accident or after the evaluation.
    case when paid_indemnity > 0 then date '1970-01-01' + round(least(
        greatest(mean_day, accident_date - date '1970-01-01'), evaluation_date() - date '1970-01-01'
    ))::int end as payment_date
from occurrences
join totals using (occurrence);

-- Grain: occurrence named in the table `chosen`. For a few, it is much quicker than `occurrence_totals`.
create temp macro incurred_of(chosen) as table
select occurrence, sum(paid_indemnity + reserve_indemnity + paid_alae + reserve_alae) as incurred
from stored_movements
semi join query_table(chosen) using (occurrence)
where accounting_quarter <= evaluation_date()
group by occurrence;
