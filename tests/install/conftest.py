import pathlib
import tempfile

import pytest

import installed
import lab as laboratory
import service


@pytest.fixture
def lab(monkeypatch):
    """A lab that knows only the installed files, in a folder that any user can enter."""
    monkeypatch.setattr(laboratory, "USMKIT", installed.USMKIT)
    monkeypatch.setattr(laboratory, "DLMOD", f"dlmod usmkit {installed.MODULE}")
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        folder.chmod(0o755)
        made = service.Lab(folder)
        yield made
        made.close()
