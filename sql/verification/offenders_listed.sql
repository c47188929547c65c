-- Grain: offender and rule, rejected or warned of, up to $most for each rule.
select file, file_line, rule, company, value, dollars
from offenders
where is_rejected = $rejected
qualify row_number() over (partition by rule order by file, file_line, company, value) <= $most
order by file, file_line, rule, company, value
