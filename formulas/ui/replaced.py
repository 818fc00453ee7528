"""Says which number an answer has taken the place of, and offers it back."""

from functools import partial

import ipywidgets as widgets

from ..core.text.document import escape
from ..core.typed import write_typed
from .controls import Control
from .parts import button, replace_children


class Replaced(widgets.VBox):
    def __init__(self) -> None:
        super().__init__()
        self.name: str | None = None
        self.add_class("ssf-replaced").add_class("ssf-status")

    def offer(self, control: Control, earlier: float) -> None:
        variable = control.variable
        text = write_typed(earlier, control.counts, variable.in_percent)
        said = widgets.HTML(escape(f"The last answer is now your {variable.meaning}."))
        back = button(f"Use {text} again", partial(setattr, control, "value", earlier))
        self.name = variable.name
        replace_children(self, [said, back])

    def withdraw(self) -> None:
        self.name = None
        replace_children(self, [])
