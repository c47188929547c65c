-- Grain: the region, and each table and limit that has a current factor. The weights are shares of the region.
-- `ilf_limits`: ilf_table, limit.
with listed as (
    select
        ilf_table::varchar as ilf_table, "limit"::bigint as listed_limit,
        -- A policy limit goes to the next lower one listed, or to the lowest.
        case when "limit" > min("limit") over (partition by ilf_table) then "limit" else 0 end as lowest,
        lead("limit") over (partition by ilf_table order by "limit") as next_limit
    from ilf_limits
),

-- The latest accident year is too young. The three before it are recent, and mostly reported.
recent as (
    select
        table_name as ilf_table,
        coalesce("limit", 'infinity'::double) as policy_limit,
        sum(least(incurred_indemnity, $basic_limit::bigint)) as losses,
        count(*) as occurrences
    from ilf_occurrences
    where left_out is null and region = $region and incurred_indemnity > 0
        and accident_year between $last_year - 3 and $last_year - 1
    group by table_name, policy_limit
),

by_limit as (
    select listed.ilf_table, listed_limit, sum(losses) as losses, sum(occurrences) as occurrences
    from listed
    left join recent
        on recent.ilf_table = listed.ilf_table
        and policy_limit >= lowest and coalesce(policy_limit < next_limit, true)
    group by listed.ilf_table, listed_limit
)

select
    $region::varchar as region, ilf_table, listed_limit as "limit",
    coalesce(losses::double / (sum(losses) over ())::double, 0) as loss_weight,
    coalesce(occurrences::double / (sum(occurrences) over ())::double, 0) as occurrence_weight
from by_limit
order by ilf_table, listed_limit
