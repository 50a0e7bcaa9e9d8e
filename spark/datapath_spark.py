"""Search JSON Lines files with `datapath` in Spark's executors, one byte range to a task.

Import `search` for a DataFrame, or submit this file to write the matches as Parquet:

    spark-submit datapath_spark.py --input a.jsonl b.jsonl --output errors \\
        --schema 'service string, ms long' -- find . --filter level=error

Every executor needs the command, and must see each file at the same path as the driver. With a schema
the rows travel as Arrow, so the command must have that feature, and Python `pyspark[sql]`.
"""

import argparse
import io
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import col, concat, explode, from_json, lit, split
from pyspark.sql.types import StructType

RANGE_BYTES = 128 << 20
# Output goes to the JVM in blocks of whole lines, so that Python does no work for each match.
BLOCK_BYTES = 64 << 10
# The types without parameters that Spark and the command read alike.
SHARED_TYPES = {"boolean", "byte", "short", "integer", "long", "float", "double", "string"}

Piece = TypeVar("Piece")

# The options that judge each record alone. Any other, such as --count, --limit or --csv, would
# answer once for each range.
FLAGS = {
    *("-H", "--with-filename", "--with-path", "-r", "--raw", "-p", "--pretty", "-q", "--quiet"),
    *("--document-order", "--lenient", "--lossy", "--skip-bad-lines", "--skip-prefix"),
    *("-m", "--ignore-missing", "--ignore-missing-path", "--ignore-missing-target"),
    *("--ignore-missing-key", "--value-is-regex", "--partial-regex"),
}
VALUE_OPTIONS = {
    *("-f", "--filter", "-w", "--where", "-s", "--select", "--color"),
    *("--format", "--encoding", "--max-depth", "--max-record"),
}


class Range(NamedTuple):
    file: Path
    start: int
    end: int


def plan(files: Sequence[str | Path], range_bytes: int) -> list[Range]:
    """Tile each file with ranges. They may cut anywhere, since the command finds the lines."""
    if range_bytes < 1:
        raise ValueError(f"a range must have at least one byte, not {range_bytes}")
    ranges: list[Range] = []
    # An absolute path holds in an executor's folder too, and is never taken for an option.
    for file in (Path(name).absolute() for name in files):
        if not file.is_file():
            raise FileNotFoundError(f"there is no regular file at {file}")
        size = file.stat().st_size
        starts = range(0, size, range_bytes)
        ranges += (Range(file, start, min(start + range_bytes, size)) for start in starts)
    return ranges


def operands(words: Sequence[str]) -> Iterator[str]:
    """Yield the words that belong to no option, and refuse the options that a range cannot take."""
    rest = iter(words)
    for word in rest:
        if word == "--":
            yield from rest
        elif word == "-" or not word.startswith("-"):
            yield word
        else:
            # Each option in the word, and whether its value would follow in the same word.
            if word.startswith("--"):
                options = [(word.partition("=")[0], "=" in word)]
            else:
                options = [(f"-{word[at]}", at + 1 < len(word)) for at in range(1, len(word))]
            for option, has_value in options:
                if option in VALUE_OPTIONS:
                    if not has_value and next(rest, None) is None:
                        raise ValueError(f"{option} needs a value")
                    break
                if option not in FLAGS:
                    raise ValueError(
                        f"the job refuses {option}: it takes only options that judge each record "
                        "alone, so count, limit, group and write tables in Spark"
                    )


def check_arguments(arguments: Sequence[str]) -> None:
    """Refuse a search whose answers for the ranges do not add up to its answer for the files."""
    if not arguments or arguments[0] not in ("find", "query"):
        raise ValueError("the arguments must start with find or query")
    # Every task would read a file that is named here.
    if len(paths := list(operands(arguments[1:]))) != 1:
        raise ValueError(f"the arguments must hold one path to search for and no file: {paths}")


def found_nothing(command: str, message: str) -> bool:
    """Whether status 1 was the command's "no match". A loader or wrapper also fails with 1."""
    version = subprocess.run(
        [command, "--version"], stdin=subprocess.DEVNULL, capture_output=True, check=False
    )
    # What every start prints, such as a loader's warning, says nothing about this one.
    own = message.removeprefix(version.stderr.decode(errors="replace"))
    starts = version.returncode == 0 and version.stdout.startswith(b"datapath ")
    return starts and (not own or re.match(r"(\x1b\[[\d;]*m)*(warning|note)", own) is not None)


def blocks(printed: io.BufferedReader) -> Iterator[bytes]:
    """Yield whole lines, many at a time, without the last line end."""
    while block := printed.read(BLOCK_BYTES) + printed.readline():
        yield block.removesuffix(b"\n")


def batches(printed: io.BufferedReader) -> Iterator[Any]:
    """Yield the batches of an Arrow stream. The columns are numbered, and JSON is plain text."""
    import pyarrow  # A job without a schema does not need it.

    # A command that has failed at its start has printed nothing, and its status says why.
    for batch in pyarrow.ipc.open_stream(printed) if printed.peek() else ():
        columns = [getattr(column, "storage", column) for column in batch.columns]
        yield pyarrow.record_batch({f"c{number}": it for number, it in enumerate(columns)})


def run(
    command: str,
    arguments: Sequence[str],
    part: Range,
    read: Callable[[io.BufferedReader], Iterator[Piece]],
) -> Iterator[Piece]:
    """Yield what `read` makes of the command's output for one range."""
    subcommand, *rest = arguments
    span = f"{part.start}..{part.end}"
    # Spark runs a task on each core.
    words = [command, subcommand, f"--range={span}", "--threads=1", *rest, str(part.file)]
    # Messages go to a file, because a second pipe could fill up while the first is read.
    with (
        tempfile.TemporaryFile() as messages,
        subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=messages
        ) as child,
    ):
        try:
            yield from read(cast(io.BufferedReader, child.stdout))
            status = child.wait()
        finally:
            # Spark may stop reading early, as under `limit`.
            child.kill()
        messages.seek(0)
        message = messages.read().decode(errors="replace")
    if status != 0 and not (status == 1 and found_nothing(command, message)):
        raise RuntimeError(f"status {status} on bytes {span} of {part.file}: {message}")
    sys.stderr.write(message)


def member(name: str, kind: str) -> str:
    return f"`{name.replace('`', '``')}` {kind}"


def shared_type(kind: Any) -> str | None:
    """The command's spelling of a type that Spark gives as JSON, if both read it alike."""
    if isinstance(kind, str):
        return kind if kind in SHARED_TYPES or re.fullmatch(r"decimal\(\d+,\d+\)", kind) else None
    if kind["type"] == "array" and (entries := shared_type(kind["elementType"])):
        return f"array<{entries}>"
    if kind["type"] == "struct":
        types = {field["name"]: shared_type(field["type"]) for field in kind["fields"]}
        members = [member(name, it) for name, it in types.items() if it]
        return f"struct<{', '.join(members)}>" if members and all(types.values()) else None
    return None


def search_ranges(command: str, arguments: Sequence[str], parts: Iterator[Any]) -> Iterator[Any]:
    """Yield the batches of each range in the batches `parts`."""
    for row in (row for batch in parts for row in batch.to_pylist()):
        part = Range(Path(row["file"]), row["start"], row["end"])
        yield from run(command, arguments, part, batches)


def typed_rows(ranges: DataFrame, command: str, arguments: Sequence[str], schema: str) -> DataFrame:
    """Return the matches in `ranges` as rows, which Spark need not parse."""
    fields = ranges.sparkSession.createDataFrame([], schema).schema.fields
    asked, sent, columns = [], [], []
    for number, field in enumerate(fields):
        kind, column = shared_type(field.dataType.jsonValue()), col(f"c{number}")
        asked.append(member(field.name, kind or "json"))
        sent.append(f"c{number} {kind or 'string'}")
        if kind is None:
            # Spark reads maps and times by rules of its own. Its default is a null for a misfit.
            wrapped = concat(lit('{"it":'), column, lit("}"))
            wrapper = StructType().add("it", field.dataType)
            column = from_json(wrapped, wrapper, {"mode": "FAILFAST"})["it"]
        columns.append(column.alias(field.name))
    # As in Spark's own reader, the schema also selects.
    words = [arguments[0], "--to=arrow", f"--schema={', '.join(asked)}, ...", *arguments[1:]]
    rows = ranges.mapInArrow(partial(search_ranges, command, words), ", ".join(sent))
    return rows.select(columns)


def search(
    spark: SparkSession,
    arguments: Sequence[str],
    *files: str | Path,
    schema: str | None = None,
    command: str = "datapath",
    range_bytes: int = RANGE_BYTES,
) -> DataFrame:
    """Return a row for each match of `arguments`, such as `["find", ".", "-f", "level=error"]`.

    With a `schema`, each match must be an object that fits it. Without one, the column `value`
    holds each printed line. No schema is inferred, since that would search everything twice.
    """
    check_arguments(arguments)
    ranges = plan(files, range_bytes)
    tasks = spark.sparkContext.parallelize(ranges, max(len(ranges), 1))
    if schema is not None:
        rows = tasks.map(lambda part: (str(part.file), part.start, part.end))
        parts = spark.createDataFrame(rows, "file string, start long, end long")
        return typed_rows(parts, command, arguments, schema)
    printed = tasks.flatMap(lambda part: ((it,) for it in run(command, arguments, part, blocks)))
    text = col("block").cast("string")
    return spark.createDataFrame(printed, "block binary").select(
        explode(split(text, "\n")).alias("value")
    )


def main(words: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description="Write the matches of a search as Parquet.")
    parser.add_argument("--input", nargs="+", required=True, metavar="FILE")
    parser.add_argument("--output", required=True, metavar="FOLDER")
    parser.add_argument("--schema", help="the columns, such as 'service string, ms long'")
    parser.add_argument("--command", default="datapath", help="its path on the executors")
    parser.add_argument("--range-bytes", type=int, default=RANGE_BYTES, metavar="N")
    parser.add_argument("arguments", nargs="+", help="after `--`: find or query, and its options")
    given = parser.parse_args(words)
    try:
        check_arguments(given.arguments)
    except ValueError as error:
        parser.error(str(error))
    spark = SparkSession.builder.getOrCreate()
    found = search(
        spark,
        given.arguments,
        *given.input,
        schema=given.schema,
        command=given.command,
        range_bytes=given.range_bytes,
    )
    found.write.parquet(given.output)


if __name__ == "__main__":
    main(sys.argv[1:])
