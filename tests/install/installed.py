"""Where the installed files are. scripts/package installs them, and sets these:

  USMKIT_PREFIX       the prefix, if meson installed them
  USMKIT_PACKAGE      or else the .deb or .rpm that they came from
  USMKIT_OLD_PACKAGE  the last release's .deb
"""
import os
import pathlib
import subprocess

PACKAGE = os.environ.get("USMKIT_PACKAGE", "")
FROM_DEB, FROM_RPM = PACKAGE.endswith(".deb"), PACKAGE.endswith(".rpm")
RPM = ["rpm", "--dbpath", "/var/lib/rpm"]
PREFIX = pathlib.Path("/usr" if PACKAGE else os.environ["USMKIT_PREFIX"])
USMKIT = PREFIX / "bin/usmkit"
[MODULE] = PREFIX.glob(("lib64" if FROM_RPM else "lib/*") + "/usmkit/usmkit.so")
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
