"""Print the rows of a query on a file, and DuckDB's own time on standard error.

Usage: duckdb_query.py [parquet] SQL FILE, where SQL calls the file `input`. The rows are JSON Lines
by default. The time leaves out the start of Python, which a user of DuckDB's command does not pay.
"""

import sys
import time

import duckdb


def main(sql: str, file: str, form: str = "json") -> None:
    quoted = file.replace("'", "''")
    query = sql.replace("input", f"'{quoted}'")
    start = time.perf_counter()
    duckdb.connect().execute(f"COPY ({query}) TO '/dev/stdout' (FORMAT {form}, USE_TMP_FILE false)")
    print(f"seconds: {time.perf_counter() - start}", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[-2:], *sys.argv[1:-2])
