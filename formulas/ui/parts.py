"""Small widgets, and the ways of arranging them, that the explorer's parts share."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets


def menu(label: str, options: Any, value: Any = None) -> widgets.Dropdown:
    dropdown = widgets.Dropdown(description=label, options=options, layout={"width": "auto"})
    dropdown.style.description_width = "initial"
    if value is not None:
        dropdown.value = value
    return dropdown


def switch(label: str, options: Any, value: Any) -> widgets.ToggleButtons:
    buttons = widgets.ToggleButtons(description=label, options=options, value=value)
    return buttons.add_class("ssf-switch")


def button(label: str, clicked: Callable[[], Any], style: str = "ssf-link") -> widgets.Button:
    made = widgets.Button(description=label, layout={"width": "auto"}).add_class(style)
    made.on_click(lambda _: clicked())
    return made


def set_options(dropdown: widgets.Dropdown, options: Any, value: Any = None) -> None:
    dropdown.options = options
    if value is not None:
        dropdown.value = value
    elif options:
        dropdown.index = 0


def row(*parts: widgets.Widget) -> widgets.Box:
    return widgets.Box(parts).add_class("ssf-row")


def set_visible(widget: widgets.Widget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def set_class(widget: widgets.Widget, name: str, present: bool) -> None:
    (widget.add_class if present else widget.remove_class)(name)


def replace_children(box: widgets.Box, children: list[widgets.Widget]) -> None:
    old, box.children = box.children, children
    for widget in old:
        close_all(widget)


def close_all(widget: widgets.Widget) -> None:
    """Release a widget with its children and their styles; the kernel keeps them otherwise."""
    for child in getattr(widget, "children", ()):
        close_all(child)
    for helper in (getattr(widget, "layout", None), getattr(widget, "style", None), widget):
        if helper is not None:
            helper.close()
