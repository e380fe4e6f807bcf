"""Time rivals side by side, and print the results as a Markdown table."""

import platform
import time


def race(rivals, seconds=2.0, least_rounds=3):
    """The fastest time of each callable. They take turns, so a busy machine slows them alike."""
    best = dict.fromkeys(rivals, float("inf"))
    deadline, rounds = time.perf_counter() + seconds, 0
    while rounds < least_rounds or time.perf_counter() < deadline:
        for name, work in rivals.items():
            turn_ends = time.perf_counter() + 0.02
            while (start := time.perf_counter()) < turn_ends or best[name] == float("inf"):
                work()
                best[name] = min(best[name], time.perf_counter() - start)
        rounds += 1
    return best


def milliseconds(seconds):
    return f"{float(f'{1000 * seconds:.3g}'):,g} ms"


def print_table(columns, rows):
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print(f"\nPython {platform.python_version()} on {platform.machine()}\n")
