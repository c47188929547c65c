"""From a review's folder and the store to its results, without Dagster: the assets only call this."""
