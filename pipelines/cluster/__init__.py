"""Accident years as Celery runs, with Redis and PostgreSQL. Only `servers` is imported without a cluster."""
