"""What the reference knows of a formula beyond its declaration: notes, and measured bias."""

import csv
import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path

from formulas import CATALOG
from formulas.catalog import FAMILY_OF, PROCEDURES, Method

ROOT = Path(__file__).resolve().parent.parent
TOPICS = {"reading", "errs", "drawn", "bias", "in_clusters", "limit", "elsewhere"}
_DATA = tomllib.loads((ROOT / "docs/formula-notes.toml").read_text("utf-8"))
GPOWER: list[dict[str, str]] = _DATA["gpower"]
_BIAS = csv.DictReader((ROOT / "tests/reference/bias.csv").read_text("utf-8").splitlines())
# The largest gap in power (or coverage), and in type I error (or relative width).
BIAS = {row["formula"]: (float(row["power"]), float(row["type_i_error"])) for row in _BIAS}

for _note in _DATA["note"]:
    if _unknown := {*_note["formulas"]} - {*CATALOG, *PROCEDURES} | {*_note} - {
        "formulas",
        *TOPICS,
    }:
        raise ValueError(f"docs/formula-notes.toml: no formula or topic named {sorted(_unknown)}")


def notes(formula: Method, topic: str) -> list[str]:
    return [x[topic] for x in _DATA["note"] if topic in x and formula.name in x["formulas"]]


def link(formula: Method) -> str:
    """To the formula's entry, from any page of the reference."""
    page = FAMILY_OF.get(formula.name, "procedures")
    return f"[`{formula.name}`]({page}.md#{formula.name})"


def other_names(formula: Method) -> str:
    return "; ".join(name.replace("*", r"\*") for name in formula.known_as)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
