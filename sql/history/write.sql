-- Writes `history_rows` under $folder, a file for each year and line. No rows.
-- Amounts seldom repeat, so the writer should soon give up on a dictionary of them.
copy history_rows to $folder (
    format parquet, partition_by (history_year, line), write_partition_columns true,
    dictionary_size_limit 2000, write_bloom_filter false
)
