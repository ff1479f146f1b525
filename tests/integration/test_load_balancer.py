"""Two receivers behind nginx, configured by the shipped example."""
import contextlib
import os
import socket
import subprocess

import pytest

import wire
from lab import SOURCE, engine_id, free_port, installed, logs, wait_for

USER = wire.User("fleet", "SHA", priv="AES")
STREAM_MODULE = "/usr/lib/nginx/modules/ngx_stream_module.so"


@pytest.fixture
def receivers(lab, need):
    need(installed("nginx") and os.path.exists(STREAM_MODULE), "libnginx-mod-stream")
    return [lab.receiver([USER.line("usmkitUser"), logs(USER)]) for _ in range(2)]


@contextlib.contextmanager
def balancer(folder, receivers, informs=False):
    port = free_port()
    config = (SOURCE / "examples/nginx/traps.conf").read_text()
    for last, real in zip((10, 11, 12), (port, receivers[0].port, receivers[1].port)):
        config = config.replace(f"192.0.2.{last}:162", f"127.0.0.1:{real}")
    assert "192.0.2" not in config
    if informs:
        config = config.replace("proxy_responses 0;", "")
    (folder / "nginx.conf").write_text(
        f"load_module {STREAM_MODULE}; daemon off; pid {folder}/pid; events {{}}\n{config}")
    with subprocess.Popen([installed("nginx"), "-p", folder, "-e", folder / "log",
                           "-c", folder / "nginx.conf"]) as nginx:
        try:
            wait_for((folder / "pid").exists, "nginx to start")
            yield port
        finally:
            nginx.terminate()


def send(port, device, boots, time, text):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((f"127.0.1.{device}", 0))
        udp.sendto(wire.encode(USER, engine_id(device), wire.notification(text), boots, time),
                   ("127.0.0.1", port))


def test_each_device_sticks_to_one_receiver(lab, receivers):
    devices = range(1, 33)
    with balancer(lab.new_folder(), receivers) as port:
        for device in devices:
            for time, text in ((5000, "first"), (10, "stale"), (5001, "second")):
                send(port, device, 1, time, f"{text} {device}")
        wait_for(lambda: sum(r.log.count("second") for r in receivers) == len(devices), "the traps")

    shares = [{d for d in devices if r.received(f"first {d}")} for r in receivers]
    assert all(shares) and sorted([*shares[0], *shares[1]]) == list(devices)
    for receiver, share in zip(receivers, shares):
        assert {d for d in devices if receiver.received(f"second {d}")} == share
        assert not any(receiver.received(f"stale {d}") for d in devices)
        assert {refusal["src"] for refusal in receiver.refusals()} == {"127.0.0.1"}


def test_inform_is_answered_by_the_receiver_that_was_discovered(lab, receivers):
    with balancer(lab.new_folder(), receivers, informs=True) as port:
        result = lab.run("snmpinform", USER.flags(), f"127.0.0.1:{port}", "1", wire.COLD_START,
                         wire.SYS_LOCATION, "s", "inform", ours=False)
    assert result.returncode == 0
    assert sorted(receiver.received("inform") for receiver in receivers) == [0, 1]
