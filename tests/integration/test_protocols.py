"""Every pair of protocols, between stock Net-SNMP and usmkit in both roles."""
import pytest

import stock
import wire
from lab import LOCATION, succeeded

USERS = [wire.User("open")] + [wire.User(f"{auth}+{priv}", auth, priv=priv) for auth in wire.AUTH
                               for priv in [None, *wire.PRIV] if priv != "3DES"]
BY_LINE = [wire.User(f"{auth}+{priv}+line", auth, priv=priv) for auth in wire.AUTH
           for priv in ("DES", "3DES")]


def ids(users):
    return [user.name for user in users]


@pytest.fixture(scope="module")
def agents(shared_lab):
    config = [line for user in filter(stock.knows, USERS)
              for line in (user.line(), f"rouser {user.name} noauth")]
    lines = [line for user in BY_LINE
             for line in (user.line("usmkitUser"), f"rouser {user.name} priv")]
    return {"stock": shared_lab.agent(config, "stock"), "ours": shared_lab.agent(config + lines)}


@pytest.mark.parametrize("user", USERS, ids=ids(USERS))
@pytest.mark.parametrize("client,agent", [("stock", "ours"), ("ours", "stock"), ("ours", "ours")])
def test_get(lab, agents, client, agent, user):
    stock.need_des(user)
    assert succeeded(lab.get(user, agents[agent].address, ours=client == "ours"))


@pytest.mark.parametrize("user", BY_LINE, ids=ids(BY_LINE))
def test_ciphers_that_stock_may_lack(lab, agents, user):
    """It never has 3DES, and RHEL builds it without DES."""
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
    assert len(walks[0].stdout.splitlines()) > len(list(filter(stock.knows, USERS)))
    assert set(walks[0].stdout.splitlines()) <= set(walks[1].stdout.splitlines())


@pytest.mark.parametrize("name,priv", [("SHA+DES+line", "DES"), ("SHA+AES", "AES")])
def test_salts_differ(agents, name, priv):
    agent, user = agents["ours"], wire.User(name, "SHA", priv=priv)
    replies = agent.exchange([agent.message(user) for _ in range(50)])
    assert len({wire.Message(reply, user).salt for reply in replies}) == 50
