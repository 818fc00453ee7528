import pytest
from hypothesis import HealthCheck, settings

from formulas import CATALOG

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=list(CATALOG))
def formula(request):
    return CATALOG[request.param]


@pytest.fixture
def live_widgets(monkeypatch):
    """ipywidgets only logs an error in a click handler, so call the handlers directly."""
    import ipywidgets

    monkeypatch.setattr(
        ipywidgets.CallbackDispatcher, "__call__", lambda self, *a: [f(*a) for f in self.callbacks]
    )
    yield
    ipywidgets.Widget.close_all()


@pytest.fixture(scope="module")
def chromium():
    from browsing import launched

    with launched() as browser:
        yield browser
