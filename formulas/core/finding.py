"""A procedure's answer, and what a simulation of it found."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from .numeric.cells import Values
from .prose.answer import Answer, Lead
from .symbolic.typeset import Equation
from .text.document import Block, Displayed, Math, Table, Text
from .working.working import statement, substituted

Progress: TypeAlias = Callable[[float], None] | None


@dataclass(frozen=True, repr=False)
class Simulated(Displayed):
    """figures: what the simulated studies found, by name. claimed: what the procedure said."""

    runs: int
    seed: int
    analysis: str
    figures: Mapping[str, float]
    claimed: Mapping[str, float]
    table: Table

    def blocks(self, latex: bool) -> list[Block]:
        said = f"{self.runs:,} simulated studies (seed {self.seed}) of {self.analysis}."
        return [Text(said), self.table]


class Finding(Displayed, ABC):
    """Each procedure has its own kind, which adds its own figures. n: everyone in the study."""

    n: int

    @property
    @abstractmethod
    def value(self) -> float:
        """Of the unknown."""

    @property
    @abstractmethod
    def cautions(self) -> tuple[str, ...]:
        """Where the real analysis falls short."""

    @property
    @abstractmethod
    def lead(self) -> Lead:
        """The one figure to show large."""

    @property
    @abstractmethod
    def answer(self) -> Answer:
        """In words, with its table."""

    @abstractmethod
    def paragraph(self) -> str:
        """The text for a protocol."""

    @abstractmethod
    def working(self, latex: bool) -> list[Block]:
        """The equations, and then the same with the numbers put in."""

    @abstractmethod
    def simulate(
        self, runs: int = ..., seed: int | None = None, progress: Progress = None
    ) -> Simulated:
        """Run the real analysis on simulated studies."""

    def as_dict(self) -> dict[str, Any]:
        """Its figures by name, and its answer in words."""
        figures = {name: x for name, x in vars(self).items() if not name.startswith("_")}
        return {
            "value": self.value,
            **figures,
            "cautions": self.cautions,
            "answer": self.answer.text,
        }

    def blocks(self, latex: bool) -> list[Block]:
        return [
            *self.answer.blocks(self.cautions),
            Text("Working", "heading"),
            *self.working(latex),
        ]


def worked(equation: Equation, values: Values, latex: bool) -> list[Block]:
    lhs, rhs = equation.args
    return [*statement(lhs, rhs, latex), Math(substituted(lhs, rhs, values, latex))]
