-- Grain: one row per property coverage that has records.
select distinct coverage from package_risks order by coverage
