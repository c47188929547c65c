"""A review's results on disk: writing them, reading them back, and reconciling them with a filing."""
