"""Lets this Jupyter server show the app."""

from formulas.ui.voila_config import configure

configure(get_config())  # noqa: F821 (Jupyter supplies it)
