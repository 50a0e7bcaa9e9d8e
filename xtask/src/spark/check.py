"""Check and time the example job on a local cluster of two executors.

Usage: check.py COMMAND LOG LONG_LOG. The checks read LOG, and write their own files beside it.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import datapath_spark
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import expr

SCHEMA = (
    "time string, level string, service string, status long, ms long, user long, message string"
)
COLUMNS = [column.split()[0] for column in SCHEMA.split(",")]
ERRORS = ["find", ".", "--filter", "level=error"]
# Each timed filter, for the command and in SQL.
FILTERS = {
    "level=error": "level = 'error'",
    "level=error;status=503": "level = 'error' and status = 503",
}
ROUNDS = 2
ROOT = Path(__file__).resolve().parents[3]


def require(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}")


def failure(frame: DataFrame) -> str:
    """Spark's message if a task fails, or else nothing."""
    try:
        frame.collect()
    except Exception as error:  # noqa: BLE001 - Its class depends on where the task failed.
        return str(error)
    return ""


def sample(language: str) -> str:
    """The manual's one block in this language."""
    _, rest = (ROOT / "docs/spark.md").read_text(encoding="utf-8").split(f"```{language}\n")
    return rest.partition("```")[0]


class Job:
    def __init__(self, spark: SparkSession, command: str) -> None:
        self.spark = spark
        self.command = command
        self.search = partial(datapath_spark.search, spark, command=command)

    def single_run(self, arguments: list[str], *files: Path) -> list[str]:
        printed = subprocess.check_output([self.command, *arguments, *files])
        return [line.decode() for line in printed.splitlines()]

    def check_matches(self, log: Path) -> None:
        odd = log.with_name("-odd $name; 'x'.jsonl")
        odd.write_bytes('\ufeff{"level":"error","message":"å\u2028"}\r\n{"level":"error"}'.encode())
        empty = log.with_name("empty.jsonl")
        empty.touch()
        found = self.search(ERRORS, log, empty, odd, range_bytes=log.stat().st_size // 7)
        process = expr("reflect('java.lang.ProcessHandle', 'current')")
        rows = found.withColumn("process", process).collect()
        require(
            [row.value for row in rows] == self.single_run(ERRORS, log, odd),
            f"the job gives the {len(rows)} lines of a single run, in order",
        )
        processes = sorted({row.process for row in rows})
        require(len(processes) == 2, f"two executor processes ran its tasks: {processes}")

        output = str(log.with_name("parquet"))
        options = ["--command", self.command, "--schema", SCHEMA, "--output", output]
        rare = ["query", "$", "--where", "@.status == 503 && @.message != '$HOME; *'"]
        datapath_spark.main([*options, "--input", str(log), "--", *rare])
        written = [row.asDict() for row in self.spark.read.parquet(output).collect()]
        require(
            written == [json.loads(line) for line in self.single_run(rare, log)],
            f"with a schema, it writes the {len(written)} records of a single run as Parquet",
        )

    def check_failures(self, folder: Path) -> None:
        info, error = '{"level":"info"}\n', '{"level":"error"}\n'
        sparse, damaged = folder / "sparse.jsonl", folder / "damaged.jsonl"
        sparse.write_text(info * 20 + error)
        damaged.write_text(error * 10 + "panic: out of ferries\n" + error * 10)
        search = partial(self.search, range_bytes=150)

        require(search(ERRORS, sparse).count() == 1, "a range without matches fails no task")
        message = failure(search(ERRORS, damaged))
        require(
            "status 2 on bytes 150..300" in message and "error[bad-document]" in message,
            "a damaged range fails its task, with the command's message",
        )
        skipping = search([*ERRORS, "--skip-bad-lines"], damaged)
        require(skipping.count() == 20, "with --skip-bad-lines it does not")

        typed = partial(search, schema="level string")
        require(typed(ERRORS, sparse).count() == 1, "with a schema, no empty range fails either")
        message = failure(typed(ERRORS, damaged))
        require("error[bad-document]" in message, "and a damaged range does")
        message = failure(typed(["find", "a["], sparse))
        require("error[bad-path]" in message, "and so does a search that cannot start")

        for value in ['"text"', "null", "[1]", '{"ms":"text"}', '{"ms":1.5}']:
            misfit = folder / "misfit.jsonl"
            misfit.write_text(value + "\n")
            message = failure(search(["query", "$"], misfit, schema=SCHEMA))
            require("error[conversion]" in message, f"the match {value} does not fit the schema")
        message = failure(search(["query", "$"], misfit, schema="ms map<string, long>"))
        require("MALFORMED_RECORD" in message, "nor does a misfit in a column that Spark parses")

    def check_types(self, folder: Path) -> None:
        file = folder / "types.jsonl"
        record = {
            "a.b": [{"n": 1, "other": 2}, None],
            "up": True,
            "small": -128,
            "fare": 12.5,
            "ratio": 0.1,
            "any": {"k": [1]},
            "time": "2026-01-05T10:03:12+01:00",
            "tags": {"x": 1},
            "other": "left out",
        }
        file.write_text(json.dumps(record, separators=(",", ":")) + "\n{}\n")
        schema = (
            "`a.b` array<struct<n: int>>, up boolean, small tinyint, fare decimal(5, 2), "
            "ratio float, any string, time timestamp, tags map<string, long>"
        )
        ours = self.search(["query", "$"], file, schema=schema)
        theirs = self.spark.read.json(str(file), schema)
        require(
            (ours.schema, ours.collect()) == (theirs.schema, theirs.collect()),
            "every kind of column is as in Spark's own reader",
        )

    def check_manual(self, log: Path) -> None:
        folder = log.with_name("manual")
        shutil.copytree(ROOT / "spark", folder / "spark")
        for name in ["a.jsonl", "b.jsonl"]:
            shutil.copy(log, folder / name)
        count = len(self.single_run(ERRORS, log))

        submit = subprocess.run(
            sample("sh"), shell=True, cwd=folder, capture_output=True, text=True, check=False
        )
        if submit.returncode != 0:
            sys.exit(f"FAILED: the manual's spark-submit:\n{submit.stderr}")
        written = self.spark.read.parquet(str(folder / "errors")).count()
        require(written == 2 * count, f"the manual's spark-submit writes {written} rows")

        names: dict[str, Any] = {"spark": self.spark}
        code = sample("python").replace("a.jsonl", str(folder / "a.jsonl"))
        exec(code, names)  # noqa: S102 - The code is the manual's own.
        require(names["errors"].count() == count, f"the manual's Python finds {count} rows")

    def readers(self, log: Path, clause: str) -> dict[str, Callable[[], DataFrame]]:
        """Each is a function, so that the time of inferring a schema counts."""
        spark, arguments, condition = self.spark, ["find", ".", "-f", clause], FILTERS[clause]
        return {
            "the job": lambda: self.search(arguments, log, schema=SCHEMA),
            "read.json with the schema": lambda: spark.read.json(str(log), SCHEMA).where(condition),
            "read.json inferring it": lambda: spark.read.json(str(log)).where(condition),
        }

    def time_filter(self, log: Path, clause: str) -> None:
        answers = set()
        for name, read in self.readers(log, clause).items():
            seconds = []
            for _ in range(ROUNDS):
                start = time.perf_counter()
                # The hash makes every column of every match be parsed.
                totals = read().selectExpr("count(*)", f"sum(hash({', '.join(COLUMNS)}))")
                count, digest = totals.collect()[0]
                seconds.append(time.perf_counter() - start)
                answers.add((count, digest))
            print(f"{min(seconds):6.2f} s  {name}, on {clause}")
        require(len(answers) == 1, f"all three find the same {count} rows")


def start_cluster(folder: Path) -> SparkSession:
    settings = {
        "spark.master": "local-cluster[2,1,1024]",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        # No task starts until both executors are there.
        "spark.cores.max": "2",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        # Some tasks are meant to fail, which needs neither another try nor a stack trace.
        "spark.task.maxFailures": "1",
        "spark.log.level": "OFF",
    }
    spark = SparkSession.builder.config(map=dict(settings)).getOrCreate()
    spark.sparkContext.addPyFile(datapath_spark.__file__)
    return spark


def main(command: str, log: Path, long_log: Path) -> None:
    # The manual's samples find the command and spark-submit on the PATH.
    programs = log.with_name("bin")
    programs.mkdir()
    (programs / "datapath").symlink_to(Path(command).absolute())
    os.environ["PATH"] = f"{programs}:{os.environ['SPARK_HOME']}/bin:{os.environ['PATH']}"
    with start_cluster(log.parent) as spark:
        job = Job(spark, command)
        job.check_matches(log)
        job.check_failures(log.parent)
        job.check_types(log.parent)
        job.check_manual(log)
        print(f"Spark {spark.version} on {long_log.stat().st_size:,} bytes, best of {ROUNDS}:")
        for clause in FILTERS:
            job.time_filter(long_log, clause)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
