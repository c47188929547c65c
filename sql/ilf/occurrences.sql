-- Grain of `ilf_occurrences`: one row per occurrence of the coverage in the accident years, in any state.
-- `ilf_classes`: class_code, ilf_table. `ilf_regions`: state, region, for the states of groups.
create or replace temp table ilf_occurrences as
select
    occurrence, state, class_code, accident_year, "limit", payment_date, paid_indemnity,
    coalesce(ilf_regions.region::varchar, state) as region,
    case
        when attachment > 0 then 'unknown'
        else coalesce(ilf_classes.ilf_table::varchar, $default_table::varchar)
    end as table_name,
    attachment > 0 as is_excess,
    deductible + attachment as retention,
    paid_indemnity + reserve_indemnity as incurred_indemnity,
    paid_alae + reserve_alae as incurred_alae,
    -- A balance below 0 is a released reserve that was set before the records begin.
    reserve_indemnity <= 0 and reserve_alae <= 0 as is_settled,
    case
        when claims_made then 'claims-made policy'
        when table_name is null then 'class has no table'
    end as left_out
from occurrence_totals
left join ilf_classes using (class_code)
left join ilf_regions using (state)
where coverage = $coverage and accident_year between $first_year and $last_year;

-- Grain: one row per class that has occurrences and no table.
select class_code, count(*) as occurrences
from ilf_occurrences
where left_out = 'class has no table'
group by class_code
order by occurrences desc, class_code
