import os

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=12, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=200, derandomize=False, print_blob=True, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def _one_blas_thread():
    """Test processes run side by side, and BLAS threads that wait for a busy core are very slow."""
    import scipy.linalg  # noqa: F401

    with threadpool_limits(1):
        yield


@pytest.fixture
def run():
    """Run the command line in this process. A traceback fails the test."""
    from fslverify.cli import cli

    return lambda *words, **options: CliRunner().invoke(cli, [str(w) for w in words], catch_exceptions=False, **options)
