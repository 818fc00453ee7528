"""Settings that the notebooks share with the tests."""

import gc
import hashlib
import os

import pytest

from formulas import CATALOG

ONE_IN = 6


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--wide", action="store_true", help="run the wide sweeps too, as CI does")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "wide: runs only with --wide")
    config.addinivalue_line("markers", "sampled: without --wide, a fixed share of its cases runs")
    # sympy's expressions live long, and by default the collector walks them over and over.
    gc.set_threshold(200_000, 50, 100)
    # For the workers and kernels. The cores are all busy, so further threads would only wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if config.getoption("wide"):
        os.environ["WIDE_SWEEPS"] = "1"  # read as the test modules are imported


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not config.getoption("wide"):
        config.hook.pytest_deselected(items=[item for item in items if _is_wide(item)])
        items[:] = [item for item in items if not _is_wide(item)]
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))


def _is_wide(item: pytest.Item) -> bool:
    if item.get_closest_marker("wide"):
        return True
    if item.get_closest_marker("sampled"):
        # By the case alone, so that its tests share its algebra, which is the slow part.
        return hashlib.sha256(item.callspec.id.encode()).digest()[0] % ONE_IN != 0
    return False


def _group(item: pytest.Item) -> str:
    """One process runs all the tests of a formula, so that it is derived and compiled once.

    Anything else goes by its file: a notebook's cells share a kernel, and some tests a server.
    """
    formula = item.callspec.id.partition("-")[0] if hasattr(item, "callspec") else ""
    return formula if formula in CATALOG and item.path.parent.name != "browser" else item.path.stem


def pytest_sessionstart(session: pytest.Session) -> None:
    # Building the font cache prints a notice, which would count as a notebook's output.
    import matplotlib.font_manager  # noqa: F401


def pytest_collectstart(collector: pytest.Collector) -> None:
    # nbval ignores LaTeX unless told otherwise. Markdown repeats the HTML, and may not be stored.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare = tuple({*collector.skip_compare, "text/markdown"} - {"text/latex"})
