"""These tests need a sanitized build; scripts/evidence makes one and runs them."""
import contextlib

import pytest

from lab import Lab


@pytest.fixture
def lab(tmp_path):
    with contextlib.closing(Lab(tmp_path)) as made:
        yield made
