"""Search JSON Lines files with `datapath` in Spark's executors, one byte range to a task.

Import `search` for a DataFrame, or submit this file to write the matches as Parquet:

    spark-submit datapath_spark.py --input a.jsonl b.jsonl --output errors \\
        --schema 'service string, ms long' -- find . --filter level=error

Every executor needs the command, and must see each file at the same path as the driver.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import col, explode, from_json, split

RANGE_BYTES = 128 << 20
# Output goes to the JVM in blocks of whole lines, so that Python does no work for each match.
BLOCK_BYTES = 64 << 10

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


def run(command: str, arguments: Sequence[str], part: Range) -> Iterator[bytes]:
    """Yield what the command prints for one range, in blocks that lack their last line end."""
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
        assert child.stdout is not None
        try:
            while block := child.stdout.read(BLOCK_BYTES) + child.stdout.readline():
                yield block.removesuffix(b"\n")
            status = child.wait()
        finally:
            # Spark may stop reading early, as under `limit`.
            child.kill()
        messages.seek(0)
        message = messages.read().decode(errors="replace")
    if status != 0 and not (status == 1 and found_nothing(command, message)):
        raise RuntimeError(f"status {status} on bytes {span} of {part.file}: {message}")
    sys.stderr.write(message)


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
    blocks = tasks.flatMap(lambda part: ((block,) for block in run(command, arguments, part)))
    text = col("block").cast("string")
    lines = spark.createDataFrame(blocks, "block binary").select(
        explode(split(text, "\n")).alias("value")
    )
    if schema is None:
        return lines
    # Spark's default is to turn a line that does not fit into nulls.
    rows = lines.select(from_json("value", schema, {"mode": "FAILFAST"}).alias("row"))
    return rows.select("row.*")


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
