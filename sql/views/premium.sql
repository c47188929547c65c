-- Grain of `written`: one row per premium record booked by the evaluation date.
create temp view written as
select
    company, policy_id, line, coverage, state, territory, class_code, type_of_policy,
    "limit", deductible, attachment, vehicle_age, original_cost_new, claims_made,
    amount_of_insurance, rate_modification, loss_cost_multiplier, package_factor,
    case when deductible > 0 then 'deductible' else 'full' end as deductible_basis,
    effective_date, expiration_date, accounting_date,
    quarter_end(accounting_date) as accounting_quarter,
    exposure as written_exposure,
    premium as written_premium
from premium_records
where list_contains(getvariable('lines'), line) and accounting_date <= evaluation_date();

-- What each row of `spans` earns between its `first_day` and its `next_first_day`.
create temp macro earning(spans) as table
select
    span.* exclude (first_day, next_first_day, written_exposure, written_premium),
    first_age(accident_year, accounting_date) as age,
    earned_before(written_exposure, effective_date, expiration_date, next_first_day)
        - earned_before(written_exposure, effective_date, expiration_date, first_day) as earned_exposure,
    earned_before(written_premium, effective_date, expiration_date, next_first_day)
        - earned_before(written_premium, effective_date, expiration_date, first_day) as earned_premium,
    sign(coalesce(nullif(written_exposure, 0), written_premium))
        * (least(expiration_date, next_first_day) - greatest(effective_date, first_day)) as risk_days
from query_table(spans) as span;

-- Grain of `earned_quarters`: premium record and accident quarter, up to the evaluation.
create temp view earned_quarters as
with touched as (
    select written.*,
        unnest(range(quarter_number(effective_date), quarter_number(expiration_date - 1) + 1)) as quarter_number
    from written
),

spans as (
    select touched.* exclude (quarter_number), first_day, next_first_day, accident_quarter, accident_year
    from touched
    join quarter_calendar using (quarter_number)
)

from earning('spans');

-- Grain of `earned_years`: premium record and complete accident year.
create temp view earned_years as
with touched as (
    select written.*,
        unnest(range(fiscal_year(effective_date), fiscal_year(expiration_date - 1) + 1)) as accident_year
    from written
),

spans as (
    select touched.*, first_day, next_first_day from touched join year_calendar using (accident_year)
)

from earning('spans');
