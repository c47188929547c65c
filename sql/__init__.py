"""Every query, as a .sql file with bound parameters."""
