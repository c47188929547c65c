-- Grain: region, table, accident year, payment lag, the layers that the policy sees and the layer of the size.
-- `ilf_layers`: layer, lower_bound, with one layer above the last bound.
-- `ilf_trend_periods`: accident_year, years. $regions: the complement.
with settled as (
    select
        region, table_name as ilf_table, accident_year, retention,
        fiscal_year(payment_date) - accident_year + 1 as lag,
        coalesce("limit", 'infinity'::double) as policy_limit,
        least(paid_indemnity::double, policy_limit) as paid
    from ilf_occurrences
    where left_out is null and is_settled and paid_indemnity > 0
        and list_contains($regions::varchar[], region)
        and fiscal_year(payment_date) between $first_payment_year and $last_payment_year
),

-- The retention and the limit are trended too, so that a loss at its limit stays there.
trended as (
    select
        region, ilf_table, accident_year, lag,
        retention = 0 as ground_up,
        paid = policy_limit as censored,
        pow(1 + $trend::double, years) as trend_factor,
        trend_factor * retention as lowest,
        trend_factor * (retention + policy_limit) as highest,
        trend_factor * (retention + paid) as size
    from settled
    join ilf_trend_periods using (accident_year)
),

placed as (
    select
        region, ilf_table, accident_year, lag, ground_up, censored,
        coalesce(first_seen.layer, (select max(layer) + 1 from ilf_layers)) as first_layer,
        cut_short.layer - 1 as last_layer,
        holding.layer as loss_layer,
        size - holding.lower_bound as dollars
    from trended
    asof left join ilf_layers as first_seen on lowest <= first_seen.lower_bound
    asof join ilf_layers as cut_short on highest >= cut_short.lower_bound
    asof join ilf_layers as holding on size >= holding.lower_bound
)

select
    region, ilf_table, accident_year, lag, ground_up::varchar as ground_up,
    first_layer, last_layer, loss_layer, censored::varchar as censored,
    count(*) as occurrences,
    exact_sum(dollars) as loss_in_layer
from placed
group by region, ilf_table, accident_year, lag, ground_up, first_layer, last_layer, loss_layer, censored
order by region, ilf_table, accident_year, lag, ground_up, first_layer, last_layer, loss_layer, censored
