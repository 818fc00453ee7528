"""What a tab may know of the explorer that holds it."""

from typing import Protocol

from ..core.formula import Formula
from ..core.solution import Solution
from .controls import Control, ListControl


class View(Protocol):
    formula: Formula
    solution: Solution | None

    @property
    def inputs(self) -> dict[str, Control | ListControl]: ...

    @property
    def side(self) -> str | None: ...

    @property
    def code(self) -> str: ...

    def update(self) -> None: ...
