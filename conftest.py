"""Settings that the notebooks share with the tests."""

import hashlib
import os

import pytest

ONE_IN = 6


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--wide", action="store_true", help="run the wide sweeps too, as CI does")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "wide: runs only with --wide")
    config.addinivalue_line("markers", "sampled: without --wide, a fixed share of its cases runs")
    if config.getoption("wide"):
        os.environ["WIDE_SWEEPS"] = "1"  # read as the test modules are imported


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not config.getoption("wide"):
        config.hook.pytest_deselected(items=[item for item in items if _is_wide(item)])
        items[:] = [item for item in items if not _is_wide(item)]


def _is_wide(item: pytest.Item) -> bool:
    if item.get_closest_marker("sampled"):
        # By name, so that each test takes different formulas, and the same ones in every run.
        return hashlib.sha256(item.name.encode()).digest()[0] % ONE_IN != 0
    return item.get_closest_marker("wide") is not None


def pytest_sessionstart(session: pytest.Session) -> None:
    # Building the font cache prints a notice, which would count as a notebook's output.
    import matplotlib.font_manager  # noqa: F401


def pytest_collectstart(collector: pytest.Collector) -> None:
    # nbval ignores LaTeX unless told otherwise. Markdown repeats the HTML, and may not be stored.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare = tuple({*collector.skip_compare, "text/markdown"} - {"text/latex"})
