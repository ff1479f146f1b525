"""Runs `usmkit check`. Every secret in its tests has "hunter2" in it, and none may be printed."""
import json
import subprocess

import pytest

import wire
from lab import USMKIT, Place
from open_folder import write

OPS = wire.User("ops", "SHA", "hunter2-auth", "AES", "hunter2-priv")
NEW = OPS.but(auth_pass="hunter2-new")
GRANT = "rouser ops"


def run(place, *args, **options):
    result = subprocess.run([USMKIT, "check", *map(str, args)], env=place.env, capture_output=True,
                            text=True, errors="replace", timeout=120, **options)
    assert "hunter2" not in result.stdout + result.stderr
    return result


def check(place, program="snmpd", *args):
    """The JSON report, once the text has been seen to hold the same findings."""
    text, result = run(place, program, *args), run(place, program, *args, "--json")
    report = json.loads(result.stdout)
    assert text.returncode == result.returncode == (report["errors"] > 0) and not result.stderr
    for f in report["findings"]:
        assert f"\n{f['file']}:{f['line']}: {f['severity']}: {f['message'][:12]}" in text.stdout
    return report


def findings(report, severity=None):
    return [(f["line"], f["severity"], f["message"]) for f in report["findings"]
            if severity in (None, f["severity"])]


def states(report):
    return [(user["user"], user["token"], user["state"]) for user in report["users"]]


def only(report):
    """The one finding, as "severity: message"."""
    (_, severity, message), = findings(report)
    return f"{severity}: {message}"


@pytest.fixture(name="place")
def empty_place(lab):
    return Place(lab.new_folder(), False)


def configure(place, lines, program="snmpd"):
    return write(place.folder / f"{program}.conf", lines, 0o600)
