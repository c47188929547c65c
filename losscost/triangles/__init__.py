"""Any triangle: reading it, developing it, and scoring development choices on what emerged."""
