-- Grain: rule and company.
select rule, is_rejected, coalesce(company, '') as company, count(*) as records, sum(dollars) as dollars
from offenders
group by rule, is_rejected, offenders.company
order by is_rejected desc, rule, company
