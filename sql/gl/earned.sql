-- Grain of `gl_earned`: risk, type of policy, accident year and the first age that includes the booking.
-- The one scan of premium: earned premium, and earned exposures extended at today's loss costs.
create or replace temp table gl_earned as
with terms as (
    select segment, deductible
    from (select distinct segment from gl_risks)
    cross join (select distinct deductible from written)
),

discounts as (
    select segment, terms.deductible, arg_max(listed.factor, listed.deductible) as discount
    from terms
    join gl_deductible_discounts as listed using (segment)
    where listed.deductible <= terms.deductible
    group by segment, terms.deductible
),

extended as (
    select
        risk, type_of_policy, accident_year, age,
        sum(earned_premium) as earned_premium,
        sum(money(earned_exposure::double * unit_loss_cost * coalesce(discount, 1))) as aggregate_loss_cost
    from earned_years
    join gl_risks using (state, territory, coverage, class_code)
    left join discounts using (segment, deductible)
    where attachment = 0 and accident_year >= $first_premium_year
    group by risk, type_of_policy, accident_year, age
)

select
    risk, extended.type_of_policy, accident_year, age, earned_premium, aggregate_loss_cost,
    money(aggregate_loss_cost::double * coalesce(package.factor, 1)) as packaged_loss_cost
from extended
join gl_risks using (risk)
left join gl_package_factors as package
    on (package.region, package.segment, package.type_of_policy)
    = (manual_region, gl_risks.segment, extended.type_of_policy)
    and extended.type_of_policy <> '10';
