"""A pytest plugin for sanitized builds: a sanitizer's report from any process fails the test.

Leaks count only if the module had a hand in them, since the host has many of its own.
"""
import os
import re

import pytest

from lab import MODULE_PROPER

OPTIONS = ("log_path={}/report:handle_sigbus=0:print_stacktrace=1:quarantine_size_mb=16:"
           "detect_leaks=0")
LEAK_OPTIONS = ":detect_leaks=1:exitcode=0:fast_unwind_on_malloc=0:malloc_context_size=12"


def pytest_configure(config):
    config.addinivalue_line("markers", "leaks: also look for leaks, which is slow")


def is_our_leak(block):
    """Not if we only passed a call on to the host, which then lost something of its own."""
    frames = re.findall(r"^ +#\d+ .*", block, re.M)
    ours = next((n for n, frame in enumerate(frames) if re.search(r"/(plugin|mib)/", frame)), None)
    return ours is not None and not re.search(
        r" in (host_list_add_in_front|add_user|host_session_ready|enter) .*",
        frames[ours] if "libnetsnmp" in frames[ours - 1] else "")


def findings(text):
    if "LeakSanitizer: detected" not in text or "runtime error" in text:
        return [text]
    return [block for block in text.split("\n\n") if " leak of " in block and is_our_leak(block)]


def set_options(options):
    for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS"):
        os.environ[name] = options


@pytest.fixture(scope="session", autouse=True)
def reports(tmp_path_factory):
    assert b"__asan_report" in MODULE_PROPER.read_bytes(), "this build is not sanitized"
    # A daemon that starts as stock may load the module later.
    os.environ["LD_PRELOAD"] = os.environ["USMKIT_PRELOAD"]
    folder = tmp_path_factory.mktemp("sanitizer")
    folder.chmod(0o777)
    set_options(OPTIONS.format(folder))
    return folder


@pytest.fixture(autouse=True)
def nothing_reported(request, reports):
    set_options(OPTIONS.format(reports) + LEAK_OPTIONS * ("leaks" in request.keywords))
    yield
    found = []
    for path in reports.iterdir():
        found += findings(path.read_text(errors="replace"))
        path.unlink()
    assert not found, "\n\n".join(found)
