"""Each kind of review as assets: one for each table, with a partition for each review of that kind."""
