-- Grain: region, table, measure, accident year and age; the region by table, and `multistate` in total.
-- A value is what had been paid on the occurrences that had no reserve at that age. Primary policies only.
with by_age as (
    select
        occurrence, age,
        sum(paid_indemnity) as paid, sum(paid_alae) as paid_alae,
        sum(reserve_indemnity) as reserve, sum(reserve_alae) as reserve_alae
    from movements
    where coverage = $coverage and accident_year between $first_year and $last_year
    group by occurrence, age
),

-- An occurrence stays as it is from one age at which it moves until the next.
standing as (
    select
        occurrence, age,
        lead(age) over so_far as next_age,
        greatest(sum(paid) over so_far, 0) as paid,
        sum(paid_alae) over so_far as paid_alae,
        sum(reserve) over so_far <= 0 and sum(reserve_alae) over so_far <= 0 as is_settled
    from by_age
    window so_far as (partition by occurrence order by age)
),

spans as (
    select
        case when region = $region and table_name <> 'unknown' then table_name end as own_table,
        accident_year, age, next_age,
        sum(paid) as paid,
        sum(least(paid, $basic_limit::bigint)) as paid_basic,
        sum(paid_alae) as paid_alae,
        count(*) filter (paid > 0) as paid_occurrences
    from standing
    join ilf_occurrences using (occurrence)
    where standing.is_settled and left_out is null and not is_excess
    group by own_table, accident_year, age, next_age
),

ages as (
    select accident_year, unnest(range(15, 16 + 12 * (latest_accident_year() - accident_year), 12)) as age
    from (select unnest(range(min(accident_year), $last_year + 1)) as accident_year from spans)
),

triangles as (
    select distinct $region::varchar as region, own_table as ilf_table from spans where own_table is not null
    union all
    select 'multistate', 'all'
),

cells as (
    select
        region, ilf_table, ages.accident_year, ages.age,
        coalesce(sum(paid), 0)::double as paid,
        coalesce(sum(paid_basic), 0)::double as paid_basic,
        coalesce(sum(paid_alae), 0)::double as paid_alae,
        coalesce(sum(paid_occurrences), 0)::double as paid_occurrences
    from triangles
    cross join ages
    left join spans
        on spans.accident_year = ages.accident_year
        and (ilf_table = 'all' or ilf_table = own_table)
        and spans.age <= ages.age and coalesce(ages.age < next_age, true)
    group by region, ilf_table, ages.accident_year, ages.age
)

select
    region, ilf_table, 'all' as segment, 'all' as loss_type, 'all' as deductible_basis,
    measure, accident_year, age, value
from cells
unpivot (value for measure in (paid, paid_basic, paid_alae, paid_occurrences))
order by region, ilf_table, measure, accident_year, age
