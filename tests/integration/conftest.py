import os

import pytest

import lab as laboratory
from devices import Network


@pytest.fixture
def lab(tmp_path):
    made = laboratory.Lab(tmp_path)
    yield made
    made.close()


@pytest.fixture(scope="module")
def shared_lab(tmp_path_factory):
    """For daemons that serve a whole file of tests."""
    made = laboratory.Lab(tmp_path_factory.mktemp("lab"))
    yield made
    made.close()


@pytest.fixture
def network():
    with Network() as made:
        yield made


@pytest.fixture(scope="session")
def need():
    """need(present, package): a visible skip without the package, and in CI a failure."""
    def check(present, package):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs the package {package}")
    return check
