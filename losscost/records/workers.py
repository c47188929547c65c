"""Working through files on several threads. Arrow and DuckDB do the work outside Python's lock."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from losscost.records.config import Config

T = TypeVar("T")
R = TypeVar("R")
BYTES_PER_WORKER = 500 * 10**6
MOST_WORKERS = 8


def thread_count(config: Config, most: int, bytes_each: int, spare: int = 0) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores + spare, most, (config.memory_bytes or most * bytes_each) // bytes_each))


def in_parallel(work: Callable[[T], R], items: Sequence[T], config: Config) -> list[R]:
    # The spare keeps the cores busy while another waits for the disk.
    pool = ThreadPoolExecutor(thread_count(config, MOST_WORKERS, BYTES_PER_WORKER, spare=1))
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)
