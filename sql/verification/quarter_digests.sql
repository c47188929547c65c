-- Grain: line and accounting quarter.
select line, concat(quarter_number // 4, 'Q', quarter_number % 4 + 1) as quarter,
    concat(sum(records), ':', sum(digest)) as digest
from volumes
group by line, quarter_number
order by line, quarter_number
