-- No rows: stands in for `years` and `moved` when there are no loss records.
create temp table years (history_year bigint);

create temp table moved (company varchar, coverage varchar, occurrence_id varchar, history_year bigint);
