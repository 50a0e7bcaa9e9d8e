"""Test what the example job does around the command, without Spark or Java.

Usage: test_job.py COMMAND
"""

import contextlib
import importlib
import io
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "spark"))
PARTS = ["", ".sql", ".sql.functions", ".sql.types"]
sys.modules.update({f"pyspark{part}": mock.Mock() for part in PARTS})
job = importlib.import_module("datapath_spark")

COMMAND = str(Path(sys.argv.pop(1)).absolute())
ERRORS = ["find", ".", "-f", "level=error"]
INFO, ERROR = '{"level":"info"}\n', '{"level":"error"}\n'


class Tasks(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.log = self.enterContext(contextlib.redirect_stderr(io.StringIO()))

    def rows(self, text: str, arguments: list[str] = ERRORS, command: str = COMMAND) -> list[bytes]:
        file = self.folder / "a.jsonl"
        file.write_text(text)
        parts = job.plan([file], 50)
        blocks = (it for part in parts for it in job.run(command, arguments, part, job.blocks))
        return [row for block in blocks for row in block.split(b"\n")]

    def wrapper(self, script: str) -> str:
        file = self.folder / "wrapper"
        file.write_text(f"#!/bin/sh\ndatapath={shlex.quote(COMMAND)}\n{script}\n")
        file.chmod(0o755)
        return str(file)

    def test_a_range_without_matches_fails_nothing(self) -> None:
        self.assertEqual(self.rows(INFO * 10 + ERROR), [ERROR.strip().encode()])

    def test_nor_does_one_with_a_warning(self) -> None:
        for color in ["never", "always"]:
            arguments = [*ERRORS, "--skip-bad-lines", "--color", color]
            self.assertEqual(self.rows(INFO * 5 + "panic\n" + INFO, arguments), [])
        self.assertEqual(self.log.getvalue().count("warning"), 2)

    def test_nor_does_a_loader_that_only_grumbles(self) -> None:
        command = self.wrapper('echo "no version information" >&2; exec "$datapath" "$@"')
        self.assertEqual(len(self.rows(INFO * 10 + ERROR, command=command)), 1)

    def test_a_damaged_range_fails(self) -> None:
        with self.assertRaisesRegex(RuntimeError, r"status 2 on bytes 50\.\.100.*bad-document"):
            self.rows(INFO * 4 + "panic\n" + INFO * 4)

    def test_a_command_that_cannot_start_fails(self) -> None:
        for script, message in [
            ('echo "version GLIBC_9 not found" >&2; exit 1', "status 1 .*GLIBC_9 not found"),
            ("exit 1", "status 1 on bytes"),
            ('[ "$1" = --version ] && exec "$datapath" "$1"; echo busy >&2; exit 1', "busy"),
            ("exit 127", "status 127"),
        ]:
            with self.subTest(script), self.assertRaisesRegex(RuntimeError, message):
                self.rows(ERROR, command=self.wrapper(script))
        with self.assertRaises(FileNotFoundError):
            self.rows(ERROR, command=str(self.folder / "absent"))


class Types(unittest.TestCase):
    def test_a_type_is_shared_only_if_all_inside_it_is(self) -> None:
        def nested(leaf: object) -> object:
            fields = [{"name": "a`b", "type": "long"}, {"name": "c", "type": leaf}]
            return {"type": "array", "elementType": {"type": "struct", "fields": fields}}

        spelled = "array<struct<`a``b` long, `c` decimal(9,2)>>"
        self.assertEqual(job.shared_type(nested("decimal(9,2)")), spelled)
        for own in ["timestamp", {"type": "map"}, {"type": "struct", "fields": []}]:
            self.assertIsNone(job.shared_type(nested(own)))


class Arguments(unittest.TestCase):
    def test_what_needs_the_whole_input_is_refused_before_any_task(self) -> None:
        for line, message in [
            *((f"find . {it}", f"refuses {it}:") for it in ["--count", "--csv", "--tsv", "-c"]),
            *((f"find . {it}", f"refuses {it}:") for it in ["--result", "--strict", "--help"]),
            ("find . --limit 3", "refuses --limit:"),
            ("query --limit=3 $", "refuses --limit:"),
            ("find . --count-by level", "refuses --count-by:"),
            ("find . -n3", "refuses -n:"),
            ("find . -mc", "refuses -c:"),
            ("find . -fa=1 -c", "refuses -c:"),
            ("query $.a --remove", "refuses --remove:"),
            ("find . -f", "-f needs a value"),
            ("find . other.jsonl", "no file"),
            ("find -- . -", "no file"),
            ("find", "one path"),
            ("paths", "find or query"),
            ("", "find or query"),
        ]:
            spark = mock.Mock()
            with self.subTest(line), self.assertRaisesRegex(ValueError, message):
                job.search(spark, line.split(), __file__)
            self.assertEqual(spark.mock_calls, [])

    def test_a_value_is_never_taken_for_an_option(self) -> None:
        for line in ["find . -f --count=1", "find -mfcount=1 .", "find . -ms -c", "find -- -c"]:
            spark = mock.Mock()
            job.search(spark, line.split(), __file__)
            spark.sparkContext.parallelize.assert_called_once()

    def test_the_listed_options_are_the_commands(self) -> None:
        pages = (subprocess.check_output([COMMAND, it, "--help"]) for it in ["find", "query"])
        rows = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)( <)?", b"".join(pages).decode(), re.MULTILINE)
        takes_value = {name: bool(value) for *names, value in rows for name in names}
        listed = dict.fromkeys(job.FLAGS, False) | dict.fromkeys(job.VALUE_OPTIONS, True)
        self.assertEqual({name: takes_value.get(name) for name in listed}, listed)


if __name__ == "__main__":
    unittest.main()
