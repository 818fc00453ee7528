"""Settings that the notebooks share with the tests."""

import os

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--wide", action="store_true", help="run the wide sweeps too, as CI does")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "wide: runs only with --wide")
    if config.getoption("wide"):
        os.environ["WIDE_SWEEPS"] = "1"  # read as the test modules are imported


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not config.getoption("wide"):
        config.hook.pytest_deselected(items=[x for x in items if x.get_closest_marker("wide")])
        items[:] = [item for item in items if not item.get_closest_marker("wide")]


def pytest_sessionstart(session: pytest.Session) -> None:
    # Building the font cache prints a notice, which would count as a notebook's output.
    import matplotlib.font_manager  # noqa: F401


def pytest_collectstart(collector: pytest.Collector) -> None:
    # nbval ignores LaTeX unless told otherwise. Markdown repeats the HTML, and may not be stored.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare = tuple({*collector.skip_compare, "text/markdown"} - {"text/latex"})
