"""Fail unless two files of Parquet have the same types, and the same rows in the same order.

Usage: same_parquet.py FILE FILE
"""

import sys

import duckdb


def main(ours: str, theirs: str) -> None:
    a, b = (duckdb.read_parquet(file) for file in (ours, theirs))
    if (a.columns, a.types) != (b.columns, b.types):
        sys.exit(f"the columns differ: {a.columns} {a.types} and {b.columns} {b.types}")
    pairs = "SELECT count(*), count(*) FILTER (a IS DISTINCT FROM b) FROM a POSITIONAL JOIN b"
    [(rows, different)] = duckdb.sql(pairs).fetchall()
    if different or not rows:
        sys.exit(f"{different} of {rows} rows differ")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
