"""Check that other programs read every value of the command's Arrow, Parquet and xlsx.

Usage: readers.py COMMAND SEED
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import Any

import duckdb
import openpyxl
import pyarrow
import pyarrow.parquet
import records
from openpyxl.utils.escape import unescape

ROOT = Path(__file__).resolve().parents[3]
TABLES = 60
Row = dict[str, Any]


def require(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}")


def parse(text: str) -> Any:
    return json.loads(text, parse_float=Decimal, parse_int=Decimal)


def is_same(read: Any, written: Any, kind: Any) -> bool:
    """Whether a value of the Arrow type `kind` is the written one. A missing member is null."""
    if read is None or written is None:
        return read is written
    if isinstance(kind, pyarrow.JsonType):
        return records.spell(parse(read)) == records.spell(written)
    if isinstance(written, dict):
        return written.keys() <= read.keys() and all(
            is_same(read[field.name], written.get(field.name), field.type) for field in kind
        )
    if isinstance(written, list):
        return len(read) == len(written) and all(
            is_same(*pair, kind.value_type) for pair in zip(read, written)
        )
    if isinstance(written, Decimal):
        # A float counts as its shortest spelling.
        return type(read) in (int, float, Decimal) and Decimal(str(read)) == written
    return type(read) is type(written) and bool(read == written)


def is_same_cell(cell: Any, written: Any) -> bool:
    if written is None or written == "":
        return cell is None or cell.value is None
    if cell is None:
        return False
    if isinstance(written, bool):
        return cell.value is written
    if isinstance(written, Decimal) and cell.data_type == "n":
        return Decimal(str(cell.value)) == written and fits_a_cell(written)
    # A formula would be of the type `f`.
    if cell.data_type != "s" or (isinstance(written, Decimal) and fits_a_cell(written)):
        return False
    text = unescape(cell.value)
    return bool(text == (written if isinstance(written, str) else records.spell(written)))


def fits_a_cell(number: Decimal) -> bool:
    spelled = str(number).lstrip("-")
    digits = spelled if spelled.isdigit() else "".join(map(str, number.as_tuple().digits)).strip("0")
    return len(digits) <= 15 and abs(number.adjusted()) <= 307


def convert(text: str, form: str, *options: str) -> str:
    """Write `text` from a pipe into a file of the format `form`, and return its name."""
    name = f"out.{form}"
    subprocess.run(["datapath", ".", "-o", name, *options], input=text.encode(), check=True)
    return name


def compare(reader: str, verdicts: Iterable[bool], rows: list[Row]) -> None:
    for number, (is_right, row) in enumerate(zip(verdicts, rows, strict=True)):
        if not is_right:
            sys.exit(f"FAILED: {reader} does not read back row {number}: {records.spell(row)}")


def read_back(rows: list[Row]) -> Any:
    """Fail unless each reader gets every value of `rows`. Returns their Arrow schema."""
    text = "".join(records.spell(row) + "\n" for row in rows)
    stream = pyarrow.ipc.open_stream(convert(text, "arrow")).read_all()
    stream.validate(full=True)
    parquet, kind = convert(text, "parquet"), pyarrow.struct(stream.schema)
    relation = duckdb.read_parquet(parquet)
    readers: dict[str, Iterable[Row]] = {
        "pyarrow, from Arrow,": stream.to_pylist(),
        "pyarrow, from Parquet,": pyarrow.parquet.read_table(parquet).to_pylist(),
        "DuckDB": (dict(zip(relation.columns, row)) for row in relation.fetchall()),
    }
    for reader, read in readers.items():
        compare(reader, (is_same(it, row, kind) for it, row in zip(read, rows, strict=True)), rows)
    compare("openpyxl", sheet_verdicts(convert(text, "xlsx"), rows), rows)
    return stream.schema


def sheet_verdicts(file: str, rows: list[Row]) -> Iterator[bool]:
    book = openpyxl.load_workbook(file, read_only=True)
    lines = book.active.iter_rows()
    names = [cell.value for cell in next(lines) if cell.data_type == "s"]
    for row in rows:
        # A sheet does not store its last rows if they are empty.
        cells = dict(zip(names, next(lines, ())))
        yield all(is_same_cell(cells.get(name), row.get(name)) for name in {*names, *row})
    yield from (False for _ in lines)
    book.close()


def leaf_types(kind: Any) -> Iterator[str]:
    yield str(kind).partition("<")[0].partition("(")[0]
    for number in range(kind.num_fields):
        yield from leaf_types(kind.field(number).type)


def check_random(seed: int) -> None:
    random, met = Random(seed), set[str]()
    for _ in range(TABLES):
        draw = records.record(random, depth=3, width=8)
        schema = read_back([draw() for _ in range(random.choice([1, 5, 300, 2000]))])
        met.update(leaf_types(pyarrow.struct(schema)))
    wanted = {"bool", "int64", "double", "decimal128", "string", "extension", "list", "struct"}
    require(met == wanted, f"{TABLES} tables of random records are read back, with every type")


def check_edges() -> None:
    schema = read_back([{"id": Decimal(it)} for it in (2**64 - 1, -(10**20) + 1, 7)])
    require(schema.types == [pyarrow.decimal128(20, 0)], "integers of 20 digits are decimals")
    schema = read_back([{"=A1": text} for text in records.TEXTS])
    require(schema.types == [pyarrow.string()], "text that looks like a formula stays text")
    for wrap in (lambda it: [it], lambda it: {"a": it}):
        deep: Any = Decimal(1)
        for _ in range(100):
            deep = wrap(deep)
        read_back([{"deep": deep}])
    print("ok: so is a value that is 100 levels deep")

    text = '{"day": "1969-12-31", "at": "2026-01-05T10:03:12.5+01:00"}'
    table = pyarrow.parquet.read_table(convert(text, "parquet", "--schema=day date, at timestamp"))
    times = {"day": date(1969, 12, 31), "at": datetime(2026, 1, 5, 9, 3, 12, 500_000, UTC)}
    require(table.to_pylist() == [times], "a schema makes dates and timestamps")


def check_last_record() -> None:
    rows: list[Row] = [{"a": (n := Decimal(it)), "b": n} for it in range(999_999)]
    schema = read_back([*rows, {"a": "=late", "b": Decimal("0.5"), "c": [True]}])
    require(
        schema.types == [pyarrow.json_(), pyarrow.float64(), pyarrow.list_(pyarrow.bool_())],
        "types change in the last of a million records",
    )


def check_manual() -> None:
    """Each `python` block must print the `text` block after it."""
    shutil.copytree(ROOT / "samples", "samples")
    blocks = (ROOT / "docs/output.md").read_text(encoding="utf-8").split("```")[1::2]
    pages = [block.split("\n", 1) for block in blocks]
    samples = [number for number, (language, _) in enumerate(pages) if language == "python"]
    for language, code in pages:
        if language == "sh":
            subprocess.run(["sh", "-ec", code], check=True)
    for number in samples:
        code, shown = pages[number][1], pages[number + 1][1]
        printed = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8")
        if printed != shown:
            sys.exit(f"FAILED: the manual's sample\n{code}prints\n{printed}")
    require(len(samples) == 2, "the manual's samples for Polars and DuckDB print what it shows")


def check_recipes() -> None:
    """Each `# SQL:` line must give the rows that stand below it."""
    database = duckdb.connect()
    database.sql("CREATE VIEW requests AS FROM 'samples/requests.jsonl'")
    database.sql(
        "CREATE VIEW sailings AS "
        "SELECT unnest(sailings, max_depth := 2) FROM 'samples/ferries.json'"
    )
    page = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
    recipes = re.findall(r"^# SQL: (.*)\n((?:\{.*\n)+)", page, re.MULTILINE)
    for query, shown in recipes:
        result = database.execute(query, {"s": "search"} if "$s" in query else {})
        names = [column[0] for column in result.description]
        rows = [dict(zip(names, row, strict=True)) for row in result.fetchall()]
        if rows != [json.loads(line) for line in shown.splitlines()]:
            sys.exit(f"FAILED: the recipe\n{query}\ngives\n{rows}")
    require(len(recipes) == page.count("\n# SQL: ") > 0, "the recipes' SQL gives what they show")


def main(command: Path, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "datapath").symlink_to(command.absolute())
        os.environ["PATH"] = f"{folder}:{os.environ['PATH']}"
        os.chdir(folder)
        check_manual()
        check_recipes()
        check_edges()
        check_random(seed)
        check_last_record()


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
