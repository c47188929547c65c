-- Moves the offenders among `judged`, the rows of one suite, to `findings`: one row per offender and rule.
insert into findings
select
    rules.rule, judged.file, judged.file_line, judged.company, judged.value,
    judged.dollars, judged.gross_dollars, rules.rejects
from judged
join rules on (judged.broken & rules.bit) <> 0;

drop table judged;
