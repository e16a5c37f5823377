"""Timing and memory for the benchmarks. Nothing here is a test."""

import time
import tracemalloc


def fastest(*calls, seconds=2.0):
    """Each call's result and best time. The calls take turns, so they share any noise."""
    results, best = [None] * len(calls), [float("inf")] * len(calls)
    end, rounds = time.perf_counter() + seconds, 0
    while rounds < 2 or time.perf_counter() < end:
        for n, call in enumerate(calls):
            turn = time.perf_counter() + 0.05
            while True:
                start = time.perf_counter()
                results[n] = call()
                best[n] = min(best[n], time.perf_counter() - start)
                if time.perf_counter() > turn:
                    break
        rounds += 1 + (sum(best) > 5)
    return results, best


def peak_megabytes(call):
    """The most that Python and numpy hold at once during the call, beyond its inputs."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
