-- Grain: a fixed sample of `judged`, offenders and others in equal numbers, for Great Expectations.
(select judged.* from judged where broken <> 0 order by hash(file, file_line, value) limit $rows)
union all
(select judged.* from judged where broken = 0 order by hash(file, file_line, value) limit $rows)
