-- Grain: occurrence, loss type and accounting quarter.
-- Each row carries its own totals to date and those of the occurrence's other loss types, and every loss
-- type has a row whenever any of them moves. So a review caps at any limit without sorting anything.
with quarterly as materialized (
    select
        occurrence, has_several_types, numbered.line, loss_type,
        quarter_end(accounting_date) as accounting_quarter,
        money(sum(paid_indemnity)) as paid_indemnity,
        money(sum(reserve_indemnity)) as reserve_indemnity,
        money(sum(paid_alae)) as paid_alae,
        money(sum(reserve_alae)) as reserve_alae,
        sum(paid_indemnity::decimal(38, 6) * (accounting_date - date '1970-01-01')) as paid_indemnity_days
    from coded_losses
    join numbered using (company, coverage, occurrence_id)
    group by occurrence, has_several_types, numbered.line, loss_type, accounting_quarter
),

claims as (
    select
        occurrence, line, loss_type, min(accounting_quarter) as opened,
        row_number() over (partition by occurrence order by opened, loss_type) = 1 as is_first_type
    from quarterly
    where has_several_types
    group by occurrence, line, loss_type
),

every_type as (
    select occurrence, line, loss_type, accounting_quarter, is_first_type
    from claims
    join (select distinct occurrence, accounting_quarter from quarterly where has_several_types) using (occurrence)
    where accounting_quarter >= opened
),

filled as (
    select
        occurrence, has_several_types, line, loss_type, accounting_quarter, true as is_first_type,
        paid_indemnity, reserve_indemnity, paid_alae, reserve_alae, paid_indemnity_days
    from quarterly
    where not has_several_types
    union all
    select
        occurrence, true, every_type.line, loss_type, accounting_quarter, is_first_type,
        coalesce(paid_indemnity, 0), coalesce(reserve_indemnity, 0), coalesce(paid_alae, 0),
        coalesce(reserve_alae, 0), coalesce(paid_indemnity_days, 0)
    from every_type
    left join (from quarterly where has_several_types) using (occurrence, loss_type, accounting_quarter)
),

running as materialized (
    select
        filled.*,
        money(sum(paid_indemnity) over so_far) as paid_to_date,
        money(sum(paid_indemnity + reserve_indemnity) over so_far) as incurred_to_date
    from filled
    window so_far as (partition by occurrence, loss_type order by accounting_quarter rows unbounded preceding)
),

all_types as (
    select
        occurrence, accounting_quarter,
        money(sum(paid_indemnity)) as paid, money(sum(paid_indemnity + reserve_indemnity)) as incurred,
        money(sum(paid_to_date)) as all_paid_to_date, money(sum(incurred_to_date)) as all_incurred_to_date
    from running
    where has_several_types
    group by occurrence, accounting_quarter
)

select
    occurrence >> 40 as history_year, occurrence, line, loss_type, accounting_quarter, is_first_type,
    paid_indemnity, reserve_indemnity, paid_alae, reserve_alae, paid_indemnity_days,
    paid_to_date, incurred_to_date,
    money(coalesce(paid - paid_indemnity, 0)) as other_paid,
    money(coalesce(incurred - paid_indemnity - reserve_indemnity, 0)) as other_incurred,
    money(coalesce(all_paid_to_date - paid_to_date, 0)) as other_paid_to_date,
    money(coalesce(all_incurred_to_date - incurred_to_date, 0)) as other_incurred_to_date
from running
left join all_types using (occurrence, accounting_quarter)
