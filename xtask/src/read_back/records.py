"""Random nested records. Numbers are `Decimal`, so that each has its exact value."""

import json
from collections.abc import Callable
from decimal import Decimal
from random import Random
from typing import Any

Draw = Callable[[], Any]

FORMULAS = ["=1+1", "=cmd|' /C calc'!A0", "+47 22", "-2+3", "@SUM(A1)", "{=A1}", "\t=A1", "#N/A"]
TEXTS = [
    *FORMULAS,
    *("", " ", " a ", "00123", "1e5", "true", "null", "2026-01-05", "http://a.example/", "'"),
    *("Måsøy", "東京 😀", 'a"b\\c', "a\nb\r\nc", "\x00\x1b", "<&>", "_x0041_", "\ufffe", "\u2028"),
]
EDGES = [0, -1, 2**53 + 1, 2**63 - 1, -(2**63), 10**15 - 1, 10**15]
EXTREMES = ["1e400", "5e-324", "1.7976931348623157e308", "1e-400", "0." + "3" * 50, "9" * 45]
NAMES = ["id", "a.b", "a b", "å", "=A1", "value", "item", "list", "select", '"', "0", "n", "x"]


def spell(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(k)}:{spell(it)}" for k, it in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(spell, value)) + "]"
    return str(value) if isinstance(value, Decimal) else json.dumps(value)


def scalars(random: Random) -> list[Draw]:
    """One way to draw for each kind of column."""
    return [
        lambda: random.random() < 0.5,
        lambda: random.choice(TEXTS),
        lambda: Decimal(random.randint(-1000, 1000)),
        lambda: Decimal(random.choice(EDGES)),
        lambda: Decimal(random.randrange(10**19, 10**20)),
        lambda: Decimal(random.randint(-(10**6), 10**6)).scaleb(-2),
        lambda: Decimal(repr(random.uniform(-1, 1) * 10.0 ** random.randint(-30, 30))),
        lambda: Decimal(random.randrange(10**24)).scaleb(-12),
        lambda: Decimal(random.choice(EXTREMES)),
    ]


def column(random: Random, depth: int) -> Draw:
    """The values of one place: mostly of one kind, with some nulls."""
    choice = random.random()
    if depth == 0 or choice < 0.5:
        draw = random.choice(scalars(random))
    elif choice < 0.65:
        entry = column(random, depth - 1)
        draw = lambda: [entry() for _ in range(random.randrange(4))]
    elif choice < 0.85:
        draw = record(random, depth - 1, random.randrange(5))
    else:
        usual, rare = column(random, depth - 1), column(random, depth - 1)
        draw = lambda: rare() if random.random() < 0.05 else usual()
    return lambda: None if random.random() < 0.1 else draw()


def record(random: Random, depth: int, width: int) -> Draw:
    """Objects that lack some of their members, and have the others in any order."""
    members = [(name, column(random, depth)) for name in random.sample(NAMES, width)]
    return lambda: {
        name: draw() for name, draw in random.sample(members, width) if random.random() < 0.9
    }
