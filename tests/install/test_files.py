"""The installed files themselves: hardening, the library, the manuals and the package's list."""
import pathlib
import re

import pytest

import installed
import lab
from installed import EXAMPLES, LIBDIR, MODULE, MODULE_PROPER, PREFIX, TOOLS, USMKIT, output


def symbols(path, kind):
    return {line.split()[-1].partition("@")[0]
            for line in output("nm", "-D", f"--{kind}-only", path).splitlines()}


def hardening(path):
    elf = output("readelf", "-W", "--file-header", "--program-headers", "--dynamic", path)
    imports = symbols(path, "undefined")
    return {
        "position independent": bool(re.search(r"Type: +DYN ", elf)),
        "RELRO": "GNU_RELRO" in elf,
        "bound at load": "BIND_NOW" in elf,
        "stack not executable": bool(re.search(r"GNU_STACK .* RW  ", elf)),
        "no RPATH": not re.search(r"\((RPATH|RUNPATH)\)", elf),
        "stack protector": "__stack_chk_fail" in imports,
        "FORTIFY": any(name.endswith("_chk") for name in imports),
    }


@pytest.mark.parametrize("path", [MODULE, MODULE_PROPER, USMKIT, TOOLS],
                         ids=lambda path: path.name)
def test_hardening(path):
    assert [name for name, holds in hardening(path).items() if not holds] == []


def test_each_hardening_check_can_fail(tmp_path):
    output("cc", "-xc", "-", "-o", tmp_path / "soft", "-no-pie", "-fno-stack-protector",
           "-Wl,-z,norelro,-z,lazy,-z,execstack,-rpath,/opt", stdin="int main(void) { return 0; }")
    assert not any(hardening(tmp_path / "soft").values())


def test_module_exports_only_its_entry_points():
    assert symbols(MODULE, "defined") == {
        "init_usmkit", "deinit_usmkit", "__gmon_start__", "__asan_default_options", "generate_Ku"}
    assert symbols(MODULE_PROPER, "defined") == {
        "init_usmkit", "deinit_usmkit", "usmkit_serves", "usmkit_binding_loaded",
        "usmkit_generate_ku"}


RFC_2202_CASE_2 = r"""
#include <hmac_core.h>
#include <stdio.h>

int main(void)
{
    hc_key key;
    uint8_t tag[20];
    if (!hc_key_init(&key, HC_SHA1, "Jefe", 4) ||
        !hc_hmac(&key, "what do ya want for nothing?", 28, tag, sizeof tag))
        return 1;
    for (size_t i = 0; i < sizeof tag; i++)
        printf("%02x", tag[i]);
}
"""


def test_program_builds_against_hmac_core(tmp_path):
    flags = output("pkgconf", "--cflags", "--libs", "hmac_core",
                   env={"PKG_CONFIG_LIBDIR": str(LIBDIR / "pkgconfig")}).split()
    output("cc", "-std=c11", "-Wall", "-Wpedantic", "-o", tmp_path / "program", "-xc", "-", *flags,
           stdin=RFC_2202_CASE_2)
    assert output(tmp_path / "program") == "effcdf6ae5eb2fa2d27416d5f184df9c259a7c79"


def manual(name):
    """The page as text. Any warning from groff fails."""
    return output("man", "--warnings=w", "-Tascii", "-M", PREFIX / "share/man", name,
                  env={"MANWIDTH": "200", "MANROFFOPT": "-P-cbou"})


def options_in(text):
    return set(re.findall(r"(?<![\w-])(--[a-z][a-z-]*|-3?[A-Za-z])\b", text))


def subcommands():
    found = re.findall(r"^  ([a-z]+) ", output(USMKIT, "--help"), re.M)
    assert "run" in found
    return found


def listed_options(subcommand):
    """Those that start a line of --help."""
    text = output(USMKIT, subcommand, "--help")
    return options_in(" ".join(re.findall(r"^  (-.*?)  ", text, re.M)))


def test_command_manual_has_every_option():
    page = manual("usmkit")
    assert str(MODULE) in page and str(EXAMPLES) in page
    for name in subcommands():
        section = re.search(rf"^   usmkit {name}\n(.*?)^ {{0,3}}\S", page, re.M | re.S)[1]
        assert listed_options(name) <= options_in(section)


def test_config_manual_has_every_token(lab):
    known = set(re.findall(r"usmkit[A-Z]\w+", lab.run("snmpget", "-H").stderr))
    assert "usmkitUser" in known
    entries = manual("usmkit.conf").partition("RELOADING")[0]
    assert set(re.findall(r"^ {7}(usmkit[A-Z]\w+) ", entries, re.M)) == known


def complete(line):
    """What bash offers at the end of a line, having found our file by itself."""
    script = """
        . /usr/share/bash-completion/bash_completion
        compopt() { :; } # it works only under readline
        _completion_loader usmkit
        cd "$2"
        COMP_LINE=$1 COMP_POINT=${#1}
        read -ra COMP_WORDS <<<"$1"
        [[ $1 != *" " ]] || COMP_WORDS+=("")
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _usmkit
        printf '%s\\n' "${COMPREPLY[@]}"
    """
    return set(output("bash", "-c", script, "bash", line, EXAMPLES / "nginx",
                      env={"XDG_DATA_DIRS": str(PREFIX / "share"), "PATH": lab.PATH}).split())


@pytest.mark.parametrize("line,offers", [
    ("usmkit v", {"verify"}),
    ("usmkit run snmpbulkw", {"snmpbulkwalk"}),
    ("usmkit verify -a SHA-2", {"SHA-224", "SHA-256"}),
    ("usmkit key -x AES-256", {"AES-256", "AES-256-C"}),
    ("usmkit verify -c ", {"traps.conf"}),
    ("usmkit verify --json tr", {"traps.conf"}),
    ("usmkit verify -A ", set()),
])
def test_completion(line, offers):
    assert complete(line) == offers


def test_completion_has_every_option():
    assert complete("usmkit ") == {*subcommands(), "--help", "--version"}
    for name in subcommands():
        assert complete(f"usmkit {name} -") == listed_options(name) | {"--help"}


@pytest.mark.parametrize("name", ["fail2ban/usmkit.conf", "nginx/traps.conf"])
def test_example_is_installed(name):
    assert (EXAMPLES / name).read_text() == (lab.SOURCE / "examples" / name).read_text()


if installed.PACKAGE:
    def query(dpkg, rpm):
        command = ["dpkg-query", *dpkg] if installed.FROM_DEB else [*installed.RPM, "-q", *rpm]
        return output(*command, "usmkit")

    def test_package_puts_nothing_where_a_daemon_or_systemd_looks():
        inert = re.compile(rf"{USMKIT}$|{MODULE.parent}/|/usr/share/(doc/usmkit/|man/|lintian/"
                           r"|bash-completion/|snmp/mibs/USMKIT-MIB.txt$)|/usr/lib/.build-id/")
        files = [path for path in query(["-L"], ["-l"]).splitlines()
                 if not pathlib.Path(path).is_dir()]
        assert str(MODULE) in files
        assert [path for path in files if not inert.match(path)] == []

    def test_package_has_the_programs_version():
        version = query(["-W", "-f", "${Version}"], ["--qf", "%{VERSION}"])
        assert output(USMKIT, "--version") == f"usmkit {version}\n"
        changes = (EXAMPLES.parent / "CHANGELOG.md").read_text()
        assert re.search(r"^## (\S+)", changes, re.M)[1] == version


if installed.FROM_DEB:
    def test_manual_is_whole_and_its_links_lead_somewhere():
        docs = EXAMPLES.parent
        pages = {path.relative_to(docs) for path in docs.rglob("*.md")}
        assert {path.relative_to(lab.SOURCE) for path in lab.SOURCE.glob("docs/*.md")} < pages
        links = [(page, target) for page in pages
                 for target in re.findall(r"\]\(([^):#]+)[#)]", (docs / page).read_text())]
        assert (pathlib.Path("README.md"), "docs/install.md") in links
        assert [link for link in links if not (docs / link[0].parent / link[1]).exists()] == []


if installed.FROM_RPM:
    def test_drop_ins_have_enterprise_linuxs_names_and_paths():
        units = {path.name.partition(".")[0] for path in (EXAMPLES / "systemd").glob("*.service.d")}
        assert {"snmpd", "snmptrapd", "php-fpm"} <= units and "apache2" not in units
        text = installed.drop_in("php-fpm").read_text()
        assert "=/usr/lib64/usmkit/usmkit.so\n" in text and "apache2" not in text
