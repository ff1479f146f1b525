"""What the manual points to exists, and its table of quoting mistakes is true."""
import re

import pytest

import wire
from lab import SOURCE

PAGES = sorted([*SOURCE.glob("*.md"), *SOURCE.glob("docs/*.md")])
CONFIGURATION = (SOURCE / "docs/configuration.md").read_text()


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.M)}


def links(page):
    """The file and the anchor of each link within the project."""
    return [((page.parent / path).resolve() if path else page, anchor)
            for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose(page))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert [f"{target.name}#{anchor}" for target, anchor in links(page)
            if not target.exists() or (anchor and anchor not in anchors(target))] == []


def test_readme_leads_to_every_page():
    readme = SOURCE / "README.md"
    assert set(SOURCE.glob("docs/*.md")) <= {target for target, _ in links(readme)}


def test_each_promise_names_tests_that_exist():
    table = (SOURCE / "docs/security.md").read_text().partition("| Promise |")[2]
    names = re.findall(r"`([\w/]+)`", " ".join(re.findall(r"\| ([^|]*) \|$", table, re.M)))
    paths = ["unit/%s/test_%s.c" % tuple(name.split("/")) if "/" in name
             else f"integration/test_{name}.py" for name in names]
    assert paths and [path for path in paths if not (SOURCE / "tests" / path).exists()] == []


def test_configuration_has_every_line(lab):
    known = set(re.findall(r"usmkit[A-Z]\w+", lab.run("snmpget", "-H").stderr))
    assert known and set(re.findall(r"^\| .* \| \[`(\w+)`\]", CONFIGURATION, re.M)) == known


@pytest.mark.parametrize("token", ["usmkitUser", "createUser"])
def test_table_of_quoting_mistakes(lab, token):
    section = CONFIGURATION.partition("### Writing a passphrase")[2].partition("\n#")[0]
    rows = re.findall(r"^\| `(?:AES )?(.*?)` \| .* \| `(?:AES )?(.*?)` \|$", section, re.M)
    meant = ["#Secret456", "New\\auth456", "two words", 'pass"word456', "Secret456"]
    assert len(rows) == len(meant)
    for column, works in ((0, False), (1, True)):
        agent = lab.agent([f"{token} u{n} SHA auth-passphrase AES {row[column]}\nrouser u{n}"
                           for n, row in enumerate(rows)])
        for n, passphrase in enumerate(meant):
            user = wire.User(f"u{n}", "SHA", "auth-passphrase", "AES", passphrase)
            assert (agent.outcome_for(user) == "response") == works
        warned = set(re.findall(r"snmpd.conf:(?: line )?(\d+).*passphrase", agent.log))
        assert len(warned) == (0 if works else len(rows)), agent.log
