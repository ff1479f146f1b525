"""The distribution's pollers, each set to read sysLocation from some agents under `usmkit run`.

`targets` is a list of (agent, user). `answers(n)` counts the values got from the n-th so far.
"""
import glob
import gzip
import os
import signal
import sqlite3
import subprocess
import urllib.request
from contextlib import closing

import wire
from lab import LOCATION, PATIENCE, USMKIT, Place, free_port, installed, wait_for


class Poller:
    def __init__(self, folder, targets, snmp_conf):
        self.folder, self.targets = folder, targets
        self.env = Place(folder, True, snmp_conf).env
        self.process = None

    def write(self, name, *lines):
        (self.folder / name).write_text("\n".join(lines) + "\n")
        return self.folder / name

    def launch(self, *command):
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen([USMKIT, "run", *command], env=self.env, stdout=log,
                                            stderr=log, start_new_session=True)

    @property
    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def wait_for_more(self, text, action):
        before = self.log.count(text)
        action()
        wait_for(lambda: self.log.count(text) > before, f"{text!r} in the log")

    def stop(self):
        process, self.process = self.process, None
        if process:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait(PATIENCE)
            print(self.log[-8000:])  # which pytest shows if the test has failed


class Zabbix(Poller):
    """A passive proxy, whose database already holds what a server would have sent it."""
    package = "zabbix-proxy-sqlite3"
    present = installed("zabbix_proxy")
    item, process_name = wire.SYS_LOCATION, "poller #1"

    @classmethod
    def has_async_poller(cls):
        return "(Zabbix) 6." not in subprocess.check_output([cls.present, "-V"], text=True)

    def start(self):
        with gzip.open("/usr/share/zabbix-proxy-sqlite3/schema.sql.gz", "rt") as schema, \
                closing(sqlite3.connect(self.folder / "db")) as db, db:
            db.executescript("PRAGMA synchronous = OFF;" + schema.read())
            for n, (agent, user) in enumerate(self.targets, 1):
                self.add_host(db, n, agent, user)
        idle = ["Pingers", "Discoverers", "HTTPPollers", "ODBCPollers"]
        idle += (["AgentPollers", "HTTPAgentPollers", "BrowserPollers"] if self.has_async_poller()
                 else ["HistoryPollers"])
        single = ["Pollers", "PollersUnreachable", "Trappers", "DBSyncers", "Preprocessors"]
        self.config = self.write(
            "zabbix.conf", "ProxyMode=1", "Server=127.0.0.1", "Hostname=lab", "AllowRoot=1",
            "ListenIP=127.0.0.1", f"ListenPort={free_port()}", "LogType=console",
            f"DBName={self.folder}/db", f"PidFile={self.folder}/pid", f"SocketDir={self.folder}",
            "UnreachableDelay=1", "UnavailableDelay=1",
            *(f"Start{name}=0" for name in idle), *(f"Start{name}=1" for name in single))
        self.launch("zabbix_proxy", "-f", "-c", self.config)

    def add_host(self, db, n, agent, user):
        rows = {
            "hosts": dict(hostid=n, host=f"agent{n}"),
            "interface": dict(interfaceid=n, hostid=n, main=1, type=2, port=agent.port),
            "interface_snmp": dict(
                interfaceid=n, version=3, securityname=user.name, securitylevel=2,
                authprotocol={"MD5": 0, "SHA": 1}[user.auth], authpassphrase=user.auth_pass,
                privprotocol=1, privpassphrase=user.priv_pass),
            "items": dict(itemid=n, hostid=n, interfaceid=n, type=20, value_type=1, delay=1,
                          key_="location", snmp_oid=self.item),
            "item_rtdata": dict(itemid=n),
        }
        if self.has_async_poller():
            rows["items"]["timeout"] = "3s"
        for table, row in rows.items():
            db.execute(f"INSERT INTO {table} ({','.join(row)}) VALUES ({','.join('?' * len(row))})",
                       list(row.values()))

    def answers(self, n):
        with closing(sqlite3.connect(f"file:{self.folder}/db?mode=ro", timeout=PATIENCE,
                                     uri=True)) as db:
            return db.execute(
                "SELECT count(*) FROM proxy_history WHERE itemid = ? AND instr(value, ?)",
                (n + 1, LOCATION)).fetchone()[0]

    def reload(self):
        self.wait_for_more(f"cache on [{self.process_name}", lambda: subprocess.run(
            [self.present, "-c", self.config, "-R", "snmp_cache_reload"], check=True))


class ZabbixGet(Zabbix):
    """Zabbix 7's asynchronous poller, which does its own discovery and caches the engines."""
    item, process_name = f"get[{wire.SYS_LOCATION}]", "snmp poller #1"


class ZabbixWalk(ZabbixGet):
    item = "walk[1.3.6.1.2.1.1]"


class Apache(Poller):
    """PHP opens its binding with RTLD_DEEPBIND, and closes it at a graceful reload."""
    package = "libapache2-mod-php and php-snmp"
    modules = "/usr/lib/apache2/modules"
    php = glob.glob(f"{modules}/libphp*.so")
    present = php and glob.glob("/usr/lib/php/*/snmp.so")

    def start(self):
        for n, (agent, user) in enumerate(self.targets):
            self.write(f"{n}.php", f"""<?php echo @snmp3_get("127.0.0.1:{agent.port}",
                "{user.name}", "authPriv", "{user.auth}", "{user.auth_pass}", "AES",
                "{user.priv_pass}", ".{wire.SYS_LOCATION}", 5000000, 0);""")
        self.write("php.ini", "extension=snmp")
        self.env["PHP_INI_SCAN_DIR"] = ""
        self.port, self.counts = free_port(), [0] * len(self.targets)
        config = self.write(
            "apache.conf", f"ServerRoot {self.folder}", f"DocumentRoot {self.folder}",
            "ServerName localhost", f"Listen 127.0.0.1:{self.port}", "PidFile pid", "ErrorLog log",
            "User nobody", "Group nogroup", "StartServers 1", "SetHandler application/x-httpd-php",
            f"LoadModule mpm_prefork_module {self.modules}/mod_mpm_prefork.so",
            f"LoadModule authz_core_module {self.modules}/mod_authz_core.so",
            f"LoadModule php_module {self.php[0]}", f"PHPIniDir {self.folder}")
        # Unlike -DFOREGROUND, this reopens stderr with a buffer, as under Debian's unit.
        self.launch("apache2", "-DNO_DETACH", "-f", config)
        wait_for(lambda: "resuming normal operations" in self.log, "Apache to start")

    def answers(self, n):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{self.port}/{n}.php", timeout=PATIENCE) as page:
            self.counts[n] += LOCATION in page.read().decode()
        return self.counts[n]

    def reload(self):
        self.wait_for_more("resuming normal operations",
                           lambda: self.process.send_signal(signal.SIGUSR1))


class Collectd(Poller):
    """Its only reload is a restart. It stores numbers, so it reads sysUpTime."""
    package = "collectd-core"
    present = installed("collectd")

    def start(self):
        hosts = [f"""<Host "agent{n}">
            Address "{agent.address}"
            Version 3
            SecurityLevel authPriv
            Username "{user.name}"
            AuthProtocol "{user.auth}"
            AuthPassphrase "{user.auth_pass}"
            PrivacyProtocol AES
            PrivacyPassphrase "{user.priv_pass}"
            Collect up
            </Host>""" for n, (agent, user) in enumerate(self.targets)]
        config = self.write(
            "collectd.conf", 'Hostname "lab"', "FQDNLookup false", f'BaseDir "{self.folder}"',
            "Interval 0.2", "MaxReadInterval 0.2", "LoadPlugin snmp", "LoadPlugin csv",
            "<Plugin csv>", "DataDir stderr", "</Plugin>", "<Plugin snmp>", '<Data "up">',
            'Type "gauge"', 'Values ".1.3.6.1.2.1.1.3.0"', "</Data>", *hosts, "</Plugin>")
        self.launch("collectd", "-f", "-C", config)

    def answers(self, n):
        return self.log.count(f"PUTVAL agent{n}/")

    def reload(self):
        self.stop()
        self.start()


class Perl(Poller):
    """At SIGHUP it executes itself again, as perlipc advises."""
    package = "libsnmp-perl"
    present = subprocess.run(["perl", "-MSNMP", "-e1"], capture_output=True).returncode == 0
    script = r"""
        use SNMP;
        $| = 1;
        my $again;
        $SIG{HUP} = sub { $again = 1 };
        print "started\n";
        for (1 .. 3000) {
            exec $^X, $0, @ARGV if $again;
            for my $n (0 .. $#ARGV) {
                my $session = SNMP::Session->new(Version => 3, SecLevel => "authPriv",
                                                 PrivProto => "AES", split " ", $ARGV[$n]);
                print "agent$n ", $session && $session->get(".1.3.6.1.2.1.1.6.0"), "\n";
            }
            select undef, undef, undef, 0.1;
        }
    """

    def start(self):
        self.launch("perl", self.write("poll.pl", self.script), *(
            f"DestHost {agent.address} SecName {user.name} AuthProto {user.auth} "
            f"AuthPass {user.auth_pass} PrivPass {user.priv_pass}" for agent, user in self.targets))

    def answers(self, n):
        return self.log.count(f"agent{n} {LOCATION}")

    def reload(self):
        self.wait_for_more("started\n", lambda: self.process.send_signal(signal.SIGHUP))
