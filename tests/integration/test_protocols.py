"""Every pair of protocols, between stock Net-SNMP and usmkit in both roles."""
import pytest

import wire
from lab import LOCATION, succeeded

USERS = [wire.User("open")] + [wire.User(f"{auth}+{priv}", auth, priv=priv) for auth in wire.AUTH
                               for priv in [None, *wire.PRIV] if priv != "3DES"]
TRIPLE_DES = [wire.User(f"{auth}+3DES", auth, priv="3DES") for auth in wire.AUTH]


def ids(users):
    return [user.name for user in users]


@pytest.fixture(scope="module")
def agents(shared_lab):
    config = [line for user in USERS for line in (user.line(), f"rouser {user.name} noauth")]
    lines = [line for user in TRIPLE_DES
             for line in (user.line("usmkitUser"), f"rouser {user.name} priv")]
    return {"stock": shared_lab.agent(config, "stock"), "ours": shared_lab.agent(config + lines)}


@pytest.mark.parametrize("user", USERS, ids=ids(USERS))
@pytest.mark.parametrize("client,agent", [("stock", "ours"), ("ours", "stock"), ("ours", "ours")])
def test_get(lab, agents, client, agent, user):
    assert succeeded(lab.get(user, agents[agent].address, ours=client == "ours"))


@pytest.mark.parametrize("user", TRIPLE_DES, ids=ids(TRIPLE_DES))
def test_triple_des_which_stock_lacks(lab, agents, user):
    agent = agents["ours"]
    reply = agent.ask(agent.message(user), user)
    assert reply.bindings == [(wire.SYS_LOCATION, LOCATION.encode())]
    name_only = user.but(auth=None, priv=None)
    assert succeeded(lab.get(name_only, agent.address, "-l", "authPriv",
                             snmp_conf=user.line("usmkitUser")))


@pytest.mark.parametrize("tool", ["snmpwalk", "snmpbulkwalk"])
def test_walk_matches_stock(lab, agents, tool):
    user = wire.User("SHA+AES", "SHA", priv="AES")
    groups = "1.3.6.1.6.3.16.1.2.1.3"
    walks = [lab.run(tool, user.flags(), agents[agent].address, groups, ours=agent == "ours")
             for agent in ("stock", "ours")]
    assert (walks[1].returncode, walks[1].stderr) == (0, "")
    assert len(walks[0].stdout.splitlines()) > len(USERS)
    assert set(walks[0].stdout.splitlines()) <= set(walks[1].stdout.splitlines())


@pytest.mark.parametrize("priv", ["DES", "AES"])
def test_salts_differ(agents, priv):
    agent, user = agents["ours"], wire.User(f"SHA+{priv}", "SHA", priv=priv)
    replies = agent.exchange([agent.message(user) for _ in range(50)])
    assert len({wire.Message(reply, user).salt for reply in replies}) == 50
