-- Grain of `offenders`: one row per offender and rule, of every tier but the file's.
create or replace temp view offenders as
select rule, file, file_line, company, value, dollars, true as is_rejected from quarantine
union all
select rule, file, file_line, company, value, dollars, is_rejected from findings
