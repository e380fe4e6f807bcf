"""Time `wc.read` against pandas on the same files. Run: python -m tests.benchmarks.reading"""

import io

import numpy as np
import pandas as pd

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table, race


def fleet(rows):
    rng = np.random.default_rng(0)
    failed = rng.random(rows) < 0.2
    return pd.DataFrame(
        {
            "serial": np.char.add("SN", np.arange(rows).astype(str)),
            "hours": (1000 * rng.weibull(1.5, rows) + 1).round(2),
            "state": np.where(failed, "Failed", "Running"),
            "failed": failed.astype(int),
            "count": rng.integers(1, 1000, rows),
            "plant": rng.choice(["North", "South", "East"], rows),
        }
    )


def csv_case(label, frame, **spelling):
    content = frame.to_csv(index=False, **spelling).encode()
    return label, len(frame), content, lambda: pd.read_csv(io.BytesIO(content), **spelling)


def cases():
    for rows in (250_000, 1_000_000, 2_000_000):
        yield csv_case("CSV: time, status word", fleet(rows)[["hours", "state"]])
    frame = fleet(1_000_000)
    yield csv_case("CSV: time only", frame[["hours"]])
    yield csv_case("CSV: time, 0/1, count", frame[["hours", "failed", "count"]])
    yield csv_case("CSV: serial, time, status, count, group", frame.drop(columns="failed"))
    yield csv_case(
        "CSV: semicolons, decimal commas", frame[["hours", "state"]], sep=";", decimal=","
    )
    upper = (frame["hours"] + 10).round(2).where(frame["failed"] == 1)
    yield csv_case("CSV: lower, upper", pd.DataFrame({"lower": frame["hours"], "upper": upper}))
    yield csv_case("Text: runs of spaces", frame[["hours", "state"]], sep=" ")
    book = io.BytesIO()
    frame[["hours", "state"]].head(100_000).to_excel(book, index=False)
    content = book.getvalue()
    yield "xlsx", 100_000, content, lambda: pd.read_excel(io.BytesIO(content), engine="calamine")


def measure(label, rows, content, peer):
    assert len(wc.read(content)) == rows
    ours, theirs = race({"ours": lambda: wc.read(content), "theirs": peer}).values()
    return label, f"{rows:,}", milliseconds(ours), milliseconds(theirs), f"{ours / theirs:.1f}"


if __name__ == "__main__":
    print_table(("File", "Rows", "`wc.read`", "pandas", "Ratio"), [measure(*c) for c in cases()])
