"""probe and rotate take credentials that are typed or piped, and warn of doubtful ones."""
import pytest

import wire
from devices import Network, fleet_command, write
from lab import USMKIT
from terminal import at_terminal

OPS = wire.User("ops", "SHA", priv="AES")


@pytest.fixture
def device():
    with Network() as network:
        yield network.device(OPS)


@pytest.mark.parametrize("flags, answers", [
    (["-lauthPriv"], {"Authentication": OPS.auth_pass, "Privacy": OPS.priv_pass}),
    (["-lauthPriv", "-A", OPS.auth_pass], {"Privacy": OPS.priv_pass}),
    (["-A", OPS.auth_pass, "-X", OPS.priv_pass], {})])
def test_it_asks_at_the_terminal_while_the_list_is_piped(lab, device, flags, answers):
    with at_terminal(USMKIT, "probe", "-t10", "-uops", "-aSHA", "-xAES", *flags, "--hosts", "-",
                     stdin=write(lab, [device.address])) as terminal:
        for prompt, text in answers.items():
            terminal.answer(prompt, text)
        assert terminal.status() == 0 and terminal.echoes()
        assert OPS.auth_pass not in terminal.shown and OPS.priv_pass not in terminal.shown


def test_without_a_terminal_a_missing_passphrase_is_an_error(lab, device):
    result = fleet_command(lab, "probe", "-uops", "-lauthPriv", device.address, stdin="")
    assert (result.returncode, device.discoveries) == (2, 0) and "give -A" in result.stderr


def test_standard_input_serves_once(lab, device):
    result = fleet_command(lab, "probe", "-c", "-", device.address, stdin=OPS.line())
    assert (result.returncode, result.stderr) == (0, "")
    result = fleet_command(lab, "probe", "-c", "-", "--hosts", "-", stdin=OPS.line())
    assert result.returncode == 2 and "only once" in result.stderr


@pytest.mark.parametrize("command", ["probe", "rotate"])
@pytest.mark.parametrize("secrets", ["SECRET-12 AES #SECRET-34", r'"SEC\RET-1234" AES SECRET-34'])
def test_a_secret_that_is_not_what_it_looks_like(lab, device, command, secrets):
    new = ["--to", write(lab, [OPS.line("usmkitUser")])] if command == "rotate" else []
    result = fleet_command(lab, command, "-c", "-", *new, device.address,
                           stdin=f"usmkitUser ops SHA {secrets}")
    assert "standard input:1: warning: " in result.stderr
    assert "RET-" not in result.stdout + result.stderr
