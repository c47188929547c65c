-- Grain: one row per submission, with what the files suite tests.
select
    file,
    control_difference,
    total_row_difference,
    tolerance,
    rejected_records / greatest(records, 1) as rejected_record_share,
    coalesce(rejected_gross_dollars / nullif(gross_dollars, 0), 0) as rejected_dollar_share,
    dropped_quarters
from file_totals
