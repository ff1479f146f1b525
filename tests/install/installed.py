"""Where the installed files are. scripts/package installs them, and sets USMKIT_PREFIX."""
import os
import pathlib
import subprocess

PREFIX = pathlib.Path(os.environ["USMKIT_PREFIX"])
FROM_PACKAGE = PREFIX == pathlib.Path("/usr")
USMKIT = PREFIX / "bin/usmkit"
[MODULE] = PREFIX.glob("lib/*/usmkit/usmkit.so")
LIBDIR = MODULE.parents[1]
MODULE_PROPER = MODULE.with_name("usmkit-usm.so")
TOOLS = MODULE.with_name("usmkit-tools")
EXAMPLES = PREFIX / "share/doc/usmkit/examples"


def output(*command, env=None, stdin=""):
    """What a command prints. It must succeed, and print nothing on stderr."""
    result = subprocess.run(command, env={**os.environ, "LC_ALL": "C.UTF-8", **(env or {})},
                            input=stdin, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    return result.stdout


def drop_in(daemon):
    return EXAMPLES / f"systemd/{daemon}.service.d/usmkit.conf"
