"""`usmkit status` of the distribution's pollers that fork workers."""
import pytest

import pollers
import wire
from lab import access, wait_for
from status import leave_to_look, row_of  # noqa: F401
from test_pollers import lab  # noqa: F401

USER = wire.User("ops", "SHA", priv="AES")


@pytest.mark.parametrize("kind", [pollers.Zabbix, pollers.Apache])
def test_poller_and_its_workers_are_one_active_row(lab, need, kind):  # noqa: F811
    need(kind.present, kind.package)
    poller = kind(lab.new_folder(), [(lab.agent(access(USER)), USER)], "usmkitForbid MD5")
    lab.daemons.append(poller)
    poller.start()
    wait_for(lambda: poller.answers(0) > 1, "two polls")
    row = row_of(poller)
    assert (row["state"], row["pid"]) == ("active", poller.process.pid) and len(row["pids"]) > 1
    assert row["counters"]["verified"] > 1
    assert {"token": "usmkitForbid", "value": "MD5"} in row["policy"]
