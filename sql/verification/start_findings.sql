-- Grain of `findings`: one row per offender and rule. An offender is a record, a file or a company's quarter.
create temp table findings (
    rule varchar, file varchar, file_line bigint, company varchar, value varchar,
    dollars decimal(18, 6), gross_dollars decimal(18, 6), is_rejected boolean
);

create temp view excluded as
select distinct file, file_line, dollars, gross_dollars from findings where is_rejected;
