"""The pages that show commands with their output, word for word, under a real systemd."""
import re

import pytest

import installed
from booted import container
from lab import wait_for

pytestmark = pytest.mark.skipif(not installed.FROM_DEB, reason="the steps are Debian's")

# What troubleshooting.md takes for granted: users with other ciphers, and an edited passphrase.
FAULTS = """set -e
cat >>/etc/snmp/snmpd.conf <<'END'
usmkitUser mon SHA-256 maple-auth-2291
rouser mon auth
usmkitUser old SHA-256 maple-auth-2291 3DES cedar-priv-7730
rouser old priv
createUser noc SHA-256 old-passphrase AES
rouser noc priv
END
systemctl reset-failed
systemctl restart snmpd
systemctl restart snmpd
sed -i s/old-passphrase/new-passphrase/ /etc/snmp/snmpd.conf
"""


def steps(page, kinds="sh|console"):
    """Each command of an installed page, and the output shown for it."""
    text = (installed.EXAMPLES.parent / page).read_text()
    found = []
    for kind, block in re.findall(rf"^```({kinds})\n(.*?)^```", text, re.M | re.S):
        if kind == "sh":
            found.append((block, ""))
        else:
            found += re.findall(r"^[#$] (.*)\n((?:[^#$].*\n)*)", block, re.M)
    assert found
    return found


def fits(shown, printed):
    """A … stands for any text, and the width of white space does not count."""
    parts = (re.escape(" ".join(part.split())) for part in shown.split("…"))
    return re.fullmatch(".*".join(parts), " ".join(printed.split()))


def follow(shell, commands):
    variables = ""
    for command, shown in commands:
        if re.match(r"\w+='", command):
            variables += command + "\n"
        elif re.match("grep|journalctl", command):  # the daemon may not have written its log yet
            wait_for(lambda: fits(shown, shell(command, check=False)), f"{command}: {shown}")
        else:
            printed = shell(variables + command, check=not shown)
            assert fits(shown, printed), (command, printed)


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """A machine on which getting-started.md has been followed."""
    with container(tmp_path_factory.mktemp("walkthrough"), "--bind-ro=/usr") as run:
        follow(run, steps("docs/getting-started.md"))
        yield run


def test_getting_started_leaves_both_lines_at_work(shell):
    served = re.findall(r"fleet (\S+) AES served=[1-9]", shell("usmkit status snmptrapd"))
    assert served == ["SHA-256", "SHA"]


def test_readme_shows_a_real_failure_and_answer(shell):
    follow(shell, steps("README.md", "console"))


def test_troubleshooting(shell):
    shell(FAULTS)
    follow(shell, steps("docs/troubleshooting.md"))

    def get(options):
        return shell(f"snmpget -v3 -l authPriv -a SHA-256 -x AES {options} 127.0.0.1 "
                     "1.3.6.1.2.1.1.6.0", check=False)

    # These examples show only probe's side of the error that their heading names.
    assert "Decryption error" in get("-u ops -A maple-auth-2291 -X cedar-priv-7730 -x AES-256")
    assert "Unsupported security level" in get("-u mon -A maple-auth-2291 -X cedar-priv-7730")

    # And the cures that take more than an option.
    changed = "-u noc -A new-passphrase -X new-passphrase"
    assert "Authentication failure" in get(changed)
    shell("echo usmkitSavedUsers ignore >>/etc/snmp/snmpd.conf; systemctl reload snmpd")
    assert "Dock of the Bay" in get(changed)
