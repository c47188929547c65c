"""Keys, tables and pieces of steps that several kinds of review share."""
