"""For daemons that drop their privileges, to whom pytest's own folders are closed."""
import os
import pathlib
import tempfile

import pytest

NOBODY = ["-u", "65534", "-g", "65534"]


@pytest.fixture(name="folder")
def open_folder():
    if os.geteuid() != 0:
        pytest.skip("only root can drop privileges")
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        yield pathlib.Path(name)


def write(path, lines, mode=0o644):
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(line + "\n" for line in lines))
    path.chmod(mode)
    return path
