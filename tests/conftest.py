import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

pytest_plugins = ["tests.browser"]

# Begun early, so that no core is left waiting for one of them at the end.
LONGEST = ("test_in_a_browser.py", "test_every_page.py", "test_lab_pages.py", "test_wheel.py")


def pytest_configure(config):
    if sys.platform == "darwin":  # pytest drops the filter that cosviz/__init__.py sets
        config.addinivalue_line("filterwarnings", "ignore:.* encountered in (matmul|dot):RuntimeWarning")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Browser tests come last: Playwright keeps an event loop running, which other tests must not find."""
    for item in items:
        if in_browser := "browser" in item.fixturenames:
            item.add_marker("browser")
        # A file's tests share a worker, and so its servers.
        item.add_marker(pytest.mark.xdist_group(item.module.__name__ + "-browser" * in_browser))
    items.sort(key=lambda item: ("browser" in item.fixturenames, item.path.name not in LONGEST))
