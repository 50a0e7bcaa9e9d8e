"""Print the rows of a query on CSV as JSON Lines, and Polars's own time on standard error.

Usage: polars_query.py SQL FILE, where SQL calls the file `input`. The time leaves out the start of
Python.
"""

import sys
import time

import polars


def main(sql: str, file: str) -> None:
    start = time.perf_counter()
    polars.SQLContext(input=polars.scan_csv(file)).execute(sql).sink_ndjson(sys.stdout.buffer)
    sys.stdout.flush()
    print(f"seconds: {time.perf_counter() - start}", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
