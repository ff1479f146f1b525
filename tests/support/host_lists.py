"""Lists of devices, reconstructed in the layouts that tools export. Every password has S3cret."""
import json

A, B, C, V6 = "192.0.2.5", "192.0.2.6", "192.0.2.7", "2001:db8::5"
AB, ABC, AB_161 = [A, B], [A, B, C], [f"{A}:161", f"{B}:161"]


def document(value):
    return json.dumps(value, indent=1)


def netbox_device(number, address):
    primary = address and {"id": number, "url": "https://198.51.100.9/api/ipam/ip-addresses/1/",
                           "family": 4, "display": address + "/24", "address": address + "/24"}
    return {"id": number, "url": f"https://198.51.100.9/api/dcim/devices/{number}/",
            "name": f"sw{number}", "site": {"name": "DC1"}, "primary_ip": primary,
            "primary_ip4": primary, "primary_ip6": None, "oob_ip": {"address": "198.51.100.1/24"},
            "tags": [{"name": "core"}], "config_context": {"ntp_servers": ["198.51.100.123"]}}


def zabbix_interface(kind, address, port, **more):
    return {"type": kind, "useip": "1", "ip": address, "dns": "", "port": port, **more}


def librenms_device(hostname, address, port=161, transport="udp"):
    return {"device_id": 1, "hostname": hostname, "sysName": "sw", "ip": address,
            "overwrite_ip": None, "community": None, "authname": "ops", "authpass": "S3cret-1",
            "port": port, "transport": transport, "version": "15.2.7.4", "location": "Oslo"}


# Each is the text, and the hosts in it.
TABLES = {
    "netbox devices": (f"""\
Name,Status,Tenant,Site,Location,Rack,Role,Manufacturer,Type,IP Address
sw1,Active,,DC1,,R1,Access Switch,Cisco,C9200-24P,{A}/24
sw2,Active,,DC1,,R1,Access Switch,Cisco,C9200-24P,{B}/24
sw3,Active,,DC1,,R1,Access Switch,Cisco,C9200-24P,{V6}/64
""", [A, B, V6]),
    "netbox all data": (f"""\
ID,Name,Status,Site,Serial number,IP Address,IPv4 Address,IPv6 Address,OOB IP,Interfaces,Comments
1,sw1,Active,DC1,FOC1234,{V6}/64,{A}/24,{V6}/64,198.51.100.5/24,52,"was 198.51.100.77,
until May"
2,sw2,Active,DC1,FOC1235,{B}/24,{B}/24,,198.51.100.6/24,52,
""", AB),
    "netbox addresses": (f"""\
Address,VRF,Status,Role,Tenant,Assigned,DNS name,Description
{A}/24,Global,Active,,,True,sw1.example.net,
{B}/32,Global,Active,Loopback,,True,sw2.example.net,
192.0.2.0/24,Global,Reserved,,,False,,
""", [A, B, "(line 4)"]),
    "netbox without an address": (f"Name,Primary IPv4\nsw1,{A}/24\nPatch panel 3,\nsw2,—\n",
                                  [A, "(line 3)", "sw2"]),
    "nautobot": (f"""\
name,display,id,status__name,primary_ip4__parent__namespace__name,primary_ip4__host,primary_ip6__host
sw1,sw1,5f0c7c1e-52a4-4d0e-9d1c-0d0c5d1f0a11,Active,Global,{A},NoObject
sw2,sw2,5f0c7c1e-52a4-4d0e-9d1c-0d0c5d1f0a12,Active,Global,{B},NoObject
""", AB),
    "librenms": (f"""\
device_id,hostname,sysName,ip,overwrite_ip,community,authname,authpass,snmpver,port,transport
1,{A},sw1,NULL,NULL,NULL,ops,S3cret1,v3,161,udp
2,sw2,sw2,{B},NULL,NULL,ops,S3cret1,v3,1161,tcp
3,sw3.example.net,sw3,198.51.100.3,{C},NULL,ops,S3cret1,v3,161,udp
4,sw4.example.net,sw4,NULL,NULL,NULL,ops,S3cret1,v3,161,udp6
""", [f"{A}:161", f"tcp:{B}:1161", f"{C}:161", "udp6:sw4.example.net:161"]),
    "librenms page": (f"""\
"Device ID",Hostname,"IP Address",Hardware,OS,Version,Features,Location,Uptime,Status
1,sw1.example.net,{A},C9200,iosxe,17.9.4.1,,Oslo,"3 days",Up
2,{B},,EX2300,junos,21.4.3.15,,Oslo,"9 days",Up
""", AB),
    "observium mysql": (f"""\
+-----------+-----------------+-----------+----------------+--------------+
| device_id | hostname        | snmp_port | snmp_transport | snmp_authpass|
+-----------+-----------------+-----------+----------------+--------------+
|         1 | sw1.example.net |       161 | udp            | S3cret1      |
|         2 | {B}       |      1161 | tcp            | S3cret1      |
+-----------+-----------------+-----------+----------------+--------------+
2 rows in set (0.00 sec)
""", ["sw1.example.net:161", f"tcp:{B}:1161"]),
    "mysql with its prompt": (f"""\
MariaDB [librenms]> select hostname, inet6_ntoa(ip), port from devices;
+----------+----------------+------+
| hostname | inet6_ntoa(ip) | port |
+----------+----------------+------+
| sw1      | {A}      |  161 |
| sw2      | {B}      |  161 |
+----------+----------------+------+
2 rows in set (0.001 sec)
""", AB_161),
    "mysql -B": (f"hostname\tip\tport\nsw1\t{A}\t161\n{B}\tNULL\t161\n", AB_161),
    "mysql -N": (f"sw1\t{A}\t161\nsw2\t{B}\t1161\n", [f"{A}:161", f"{B}:1161"]),
    "sqlite": (f"1|sw1|{A}|S3cret|161\n2|sw2|{B}|S3cret|1161\n", [f"{A}:161", f"{B}:1161"]),
    "a VLAN that is no port": (f"sw1,{A},Oslo,161\nsw2,{B},Oslo,200\n", AB),
    "mysql outfile": (f"1\tsw1\t{A}\t\\N\n2\tsw2\t{B}\t\\N\n", AB),
    "mysql vertical": (f"""\
*************************** 1. row ***************************
hostname: sw1
      ip: {A}
authpass: S3cret1
    port: 161
*************************** 2. row ***************************
hostname: sw2
      ip: {B}
authpass: S3cret1
    port: 1161
2 rows in set (0.00 sec)
""", [f"{A}:161", f"{B}:1161"]),
    "psql": (f"""\
 host |    ip     | dns | port
------+-----------+-----+------
 sw1  | {A} |     | 161
 sw2  | {B} |     | 161
(2 rows)
""", AB_161),
    "psql one column": (f"     ip\n-------------\n {A}/32\n {B}/32\n(2 rows)\n\n", AB),
    "psql -At": (f"sw1|{A}\nsw2|{B}\n", AB),
    "psql -x": (f"""\
-[ RECORD 1 ]---
host | sw1
ip   | {A}
-[ RECORD 2 ]---
host | sw2
ip   | {B}
""", AB),
    "zabbix sql": (f"""\
 host | useip |    ip     |       dns       | port
------+-------+-----------+-----------------+------
 sw1  |     1 | {A} |                 | 161
 sw2  |     0 |           | sw2.example.net | 161
 sw3  |     1 | {C} |                 | {{$SNMP_PORT}}
""", [f"{A}:161", "sw2.example.net:161", C]),
    "zabbix page": (f"""\
Name\tItems\tInterface\tProxy\tTemplates\tStatus
sw1\tItems 10\t{A}:161\t\tCisco IOS by SNMP\tEnabled
sw2\tItems 10\t{B}: 1161\t\tCisco IOS by SNMP\tEnabled
srv\tItems 90\t{C}:10050\t\tLinux by Zabbix agent\tEnabled
sw4\tItems 10\tsw4.example.net:161\t\tCisco IOS by SNMP\tEnabled
""", [f"{A}:161", f"{B}:1161", C, "sw4.example.net:161"]),
    "sqlite box": (f"""\
┌──────┬───────────┐
│ name │    ip     │
├──────┼───────────┤
│ sw1  │ {A} │
│ sw2  │ {B} │
└──────┴───────────┘
""", AB),
    "sqlcmd": (f"""\
Caption              IP_Address      AgentPort
-------------------- --------------- ---------
Core switch 1        {A}       161
sw2                  {B}       161

(2 rows affected)
""", AB_161),
    "solarwinds": (f"""\
NodeID,Caption,IP_Address,IP_Address_Type,DNS,Vendor,IOSVersion,SysObjectID,Community,AgentPort
1,Core 1,{A},IPv4,sw1.example.net,Cisco,"15.2(7)E4, RELEASE",1.3.6.1.4.1.9.1.1208,S3cret,161
2,sw2,{B},IPv4,,Cisco,9.3.8.1,1.3.6.1.4.1.9.1.1208,S3cret,1161
""", [f"{A}:161", f"{B}:1161"]),
    "solarwinds report": (f"""\
All Nodes,,
"Generated on Monday, 3 March 2025",,
,,
Node Name,Polling IP Address,Polling Engine
sw1,{A},ORION1
sw2,{B},ORION1
""", AB),
    "prtg": (f'''\
"ID","ID(RAW)","Probe","Group","Device","Device(RAW)","Host","Host(RAW)"
"2001","2001","Local Probe","Core","sw1 ({A})","sw1 ({A})","{A}","{A}"
"2002","2002","Local Probe","Core","Floor 2","Floor 2","sw2.example.net","sw2.example.net"
''', [A, "sw2.example.net"]),
    "cacti": (f"""\
id,description,hostname,snmp_version,snmp_username,snmp_password,snmp_port,ping_port
1,Core 1,{A},3,ops,S3cret1,161,23
2,Core 2,sw2.example.net,3,ops,S3cret1,1161,23
""", [f"{A}:161", "sw2.example.net:1161"]),
    "checkmk": (f"host_name;alias;ipaddress;site\nsw1;Core 1;{A};main\nsw2;;{B};main\n", AB),
    "catalyst center": (f"""\
ip_address,snmp_version,snmp_retries,snmpv3_auth_password,protocol,cli_username,netconf_port
{A},3,3,S3cret1,ssh2,admin,830
{B},3,3,S3cret1,ssh2,admin,830
""", AB),
    "phpipam": (f"""\
ip address,ip state,description,hostname,mac,owner,device,port,note
{A},Used,,sw1,00:11:22:33:44:55,,core1,Gi1/0/1,
{B},Used,,sw2,00:11:22:33:44:56,,core1,24,
""", AB),
    "netmiko": (f"device_type,host,port,password\ncisco_ios,{A},22,S3cret\nios,{B},2022,S3cret\n",
                AB),
    "excel in german": (f"""\
sep=;
Gerätename;Standort;IP-Adresse;Subnetzmaske;Standardgateway
sw1;Köln;{A};255.255.255.0;192.0.2.1
sw2;Köln;{B};255.255.255.0;192.0.2.1
;;;;
""", AB),
    "excel in japanese": (f"機器名,設置場所,アドレス\nsw1,東京,{A}\nsw2,大阪,{B}\n", AB),
    "excel formulas": (f'Name,IP\nsw1,"=""{A}"""\nsw2,\'{B}\n', AB),
    "street addresses": (f"Name,Address,Mgmt IP Address\nsw1,1 Main St,{A}\nsw2,Oslo,{B}\n", AB),
    "an unknown heading": (f"Asset,Reach it at,Owner\nsw1,{A},j.doe\nsw2,{B},a.n.other\n", AB),
    "an address that devices share": (
        "hostname,polled_by\nsw1,198.51.100.9\nsw2,198.51.100.9\n", ["sw1", "sw2"]),
    "releases that look like addresses": (
        "Host,Release\n" + "".join(f"wlc{n},192.0.2.{n % 2}\n" for n in range(4)),
        [f"wlc{n}" for n in range(4)]),
    "a device on several rows": (f"Name,Reach it at,VLAN\nsw1,{A},10\nsw1,{A},20\n", [A, A]),
    "angry ip scanner": (f"IP,Ping,Hostname,Ports\n{A},1 ms,sw1,3389\n{B},2 ms,[n/a],8080\n", AB),
    "out of band": (f"Name,OOB IP,Primary IP\nsw1,198.51.100.5,{A}\nsw2,198.51.100.6,{B}\n", AB),
    "names alone": ("Site,Hostname,Password\nOslo,sw1,S3cret1\nOslo,core,S3cret1\n",
                    ["sw1", "core"]),
    "pandas": (f",host,snmp_port\n0,{A},161.0\n1,{B},\n", [f"{A}:161", B]),
    "markdown": (f"| Device | IP |\n|:---|---:|\n| sw1 | `{A}` |\n| sw2 | **{B}** |\n", AB),
    "powershell csv": (f'''\
#TYPE System.Management.Automation.PSCustomObject
"Name","IPv4Address"
"sw1","{A}"
"sw2","{B}"
''', AB),
    "powershell table": (f"""
Name          IPAddress Location
----          --------- --------
Core switch 1 {A} Oslo
sw2           {B}

""", AB),
    "powershell list": (f"\nName      : sw1\nIPAddress : {A}\n\nName      : sw2\nIPAddress : {B}\n",
                        AB),
}

LINES = {
    "plain": (f"# core\n{A}\n\ntcp:{B}:1161  # rack 2\nsw3.example.net\n[{V6}]:161\ncore\n",
              [A, f"tcp:{B}:1161", "sw3.example.net", f"[{V6}]:161", "core"]),
    "on one line": (f"{A} {B} {C}\n", ABC),
    "with commas": (f"{A}, {B},\n{C}\n", ABC),
    "bullets": (f"- {A}\n- {B}\n", AB),
    "networks": (f"{A}\n192.0.2.0/24\n192.0.2.10-20\n192.0.2.256\n",
                 [A, "(line 2)", "(line 3)", "(line 4)"]),
    "etc hosts": (f"""\
{A}\tsw1.example.net sw1
{B}   sw2   # 2nd floor
{V6} sw3
ff02::1 ip6-allnodes
""", [A, B, V6]),
    "oxidized": (f"sw1:ios:admin:S3cretPw\nsw2:{B}:junos:admin:S3cret:Pw\n{C}:ios\n",
                 ["sw1", B, C]),
    "oxidized with signs": (f"sw1.example.net:ios:admin:S3cret,a;b\n{B}:ios:admin:S3cret x|y\n",
                            ["sw1.example.net", B]),
    "oxidized with ports": (f"{A}:22:ios:admin:S3cret\n{B}:2222:ios:admin:S3cret\n", AB),
    "rancid 3": (f"sw1.example.net;cisco;up\n{B};juniper;up;the core\n#{C};cisco;down\n",
                 ["sw1.example.net", B]),
    "rancid with a remark": (f"sw1.example.net;cisco;up;was {C}\n{B};cisco;up\n",
                             ["sw1.example.net", B]),
    "rancid 2": (f"sw1.example.net:cisco:up\n{B}:juniper:up\n", ["sw1.example.net", B]),
    "observium devices": (f"{A} S3cret v2c\nsw2.example.net ap v3 ops S3cret1 S3cret2 sha aes\n",
                          [A, "sw2.example.net"]),
    "ansible": (f"""\
[switches]
sw1 ansible_host={A} ansible_password="S3cret pw" ansible_port=2222
sw2 ansible_ssh_host={B} ntp=198.51.100.123
sw3.example.net
{C}:2222

[core]
sw1

[all:children]
switches

[switches:vars]
ansible_password=S3cret
""", [A, B, "sw3.example.net", C]),
    "ansible without groups": (f"sw1 ansible_host={A} snmp_port=1161\nsw2 ansible_host={B}\n",
                               [f"{A}:1161", B]),
    "a name like a transport": (f"host,port\nudp,1161\n{A},1161\n", ["(line 2)", f"{A}:1161"]),
    "ansible range": (f"[leaves]\nleaf[01:20].example.net\n{A}\n", ["(line 2)", A]),
    "ansible --list-hosts": (f"  hosts (2):\n    sw1.example.net\n    {B}\n",
                             ["sw1.example.net", B]),
    "fping": (f"{A} is alive\n{B} is alive\n", AB),
    "arp": (f"? ({A}) at 00:11:22:33:44:55 [ether] on eth0\n"
            f"sw2 ({B}) at 00:11:22:33:44:56 [ether] on eth0\n", AB),
    "show ip arp": (f"""\
Protocol  Address          Age (min)  Hardware Addr   Type   Interface
Internet  {A}               0   0011.2233.4455  ARPA   Vlan10
Internet  {B}              12   0011.2233.4456  ARPA   Vlan10
""", AB),
    "zone file": (f"sw1.example.net.\t3600\tIN\tA\t{A}\nsw2.example.net.\t3600\tIN\tA\t{B}\n", AB),
    "ssh config": (f"Host sw1\n  HostName {A}\n  User admin\n  Port 22\n\nHost sw2\n HostName {B}",
                   AB),
    "nagios": (f"""\
define host {{
    use        generic-switch
    host_name  sw1
    address    {A}
    _SNMPPASS  S3cret1
}}
define host {{
    use        generic-switch
    host_name  sw2
    address    {B}
}}
""", AB),
    "a section for each": (f"[sw1]\nhost = {A}\npass = S3cret\n[sw2]\nport = 1161\nhost = {B}\n",
                           [A, f"{B}:1161"]),
    "a word first": (f"core;cisco;up\n{B};cisco;up\n", ["core", B]),
    "a password first": (f"sw1,admin,S3cret pw\nsw2,oper,{B}\n", ["sw1", B]),
    "a guessed header": (f"admin,S3cret pw\noper,{B}\n", [B]),
    "telegraf": (f"udp://{A}:161\ntcp://{B}:1161\n", [f"udp:{A}:161", f"tcp:{B}:1161"]),
    "names on one line": ("sw1.example.net sw2.example.net\n",
                          ["sw1.example.net", "sw2.example.net"]),
    "a name first": (f"sw1,ios,S3cret\n{B},ios,S3cret\n", ["sw1", B]),
    "a device called host": (f"sw1 {A}\nhost {B}\nsw3 {C}\n", ABC),
    "nmap": (f"""\
Starting Nmap 7.93 ( https://nmap.org ) at 2025-03-03 10:00 UTC
Nmap scan report for sw1.example.net ({A})
Host is up (0.00040s latency).

PORT    STATE SERVICE
161/udp open  snmp
MAC Address: 00:11:22:33:44:55 (Cisco Systems)

Nmap scan report for {B}
Host is up (0.00050s latency).
Nmap done: 256 IP addresses (2 hosts up) scanned in 2.10 seconds
""", AB),
    "nmap -oG": (f"""\
# Nmap 7.93 scan initiated Mon Mar  3 10:00:00 2025 as: nmap -v -sU -p161 -oG - 192.0.2.0/24
Host: {A} (sw1.example.net)\tStatus: Up
Host: {A} (sw1.example.net)\tPorts: 161/open/udp//snmp///
Host: {B} ()\tStatus: Up
Host: {C} ()\tStatus: Down
""", AB),
    "nmap -oX": (f"""\
<?xml version="1.0" encoding="UTF-8"?>
<nmaprun scanner="nmap" args="nmap -sn -oX - 192.0.2.0/24">
<host><status state="up" reason="arp-response"/>
<address addr="{A}" addrtype="ipv4"/>
<address addr="00:11:22:33:44:55" addrtype="mac"/>
</host>
<host><status state="down" reason="no-response"/>
<address addr="{C}" addrtype="ipv4"/>
</host>
<host><status state="up" reason="arp-response"/><address addr="{B}" addrtype="ipv4"/></host>
</nmaprun>
""", AB),
}

DOCUMENTS = {
    "strings": (json.dumps([A, "sw2.example.net"]), [A, "sw2.example.net"]),
    "objects": (document([{"name": "sw1", "ip": A}, {"name": "sw2", "ip": B}]), AB),
    "rows": (json.dumps([[1, "sw1", A], [2, "sw2", B]]), AB),
    "names to addresses": (document({"sw1": A, "sw2": B}), AB),
    "netbox api": (document({"count": 3, "next": None, "results": [
        netbox_device(1, A), netbox_device(2, B), netbox_device(3, None)]}), [A, B, "sw3"]),
    "librenms api": (document({"status": "ok", "devices": [
        librenms_device("sw1", A), librenms_device(B, None, 1161, "tcp")], "count": 2}),
        [f"{A}:161", f"tcp:{B}:1161"]),
    "observium api": (document({"status": "ok", "count": 2, "devices": {
        "1": {"hostname": "sw1.example.net", "snmp_port": "161", "snmp_authpass": "S3cret1"},
        "2": {"hostname": B, "snmp_port": "161", "snmp_authpass": "S3cret1"}}}),
        ["sw1.example.net:161", f"{B}:161"]),
    "zabbix api": (document({"jsonrpc": "2.0", "result": [
        {"hostid": "1", "host": "sw1", "interfaces": [
            zabbix_interface("1", "198.51.100.5", "10050"), zabbix_interface("2", A, "161")]},
        {"hostid": "2", "host": "sw2", "interfaces": [
            zabbix_interface("2", "127.0.0.1", "1161", useip="0", dns="sw2.example.net")]}],
        "id": 1}), [f"{A}:161", "sw2.example.net:1161"]),
    "zabbix export": (document({"zabbix_export": {
        "version": "7.0", "host_groups": [{"uuid": "6f67", "name": "Switches"}], "hosts": [
            {"host": f"sw{n}", "name": f"Switch {n}", "groups": [{"name": "Switches"}],
             "interfaces": [{"type": "SNMP", "ip": address, "port": "161",
                             "details": {"authpassphrase": "S3cret1"}}]}
            for n, address in enumerate(AB)]}}), AB_161),
    "oxidized api": (document([
        {"name": f"sw{n}", "full_name": f"core/sw{n}", "ip": address, "model": "IOS",
         "last": {"status": "success"}} for n, address in enumerate(AB)]), AB),
    "ansible-inventory": (document({
        "_meta": {"hostvars": {"sw1": {"ansible_host": A, "ansible_password": "S3cret"},
                               "sw2": {"ansible_host": B, "ansible_port": 22}}},
        "all": {"children": ["ungrouped", "switches"]},
        "switches": {"hosts": ["sw1", "sw2", "sw3.example.net"]}}), [A, B, "sw3.example.net"]),
    "ansible through yq": (document({"all": {
        "vars": {"ntp": "198.51.100.123"}, "children": {"switches": {"hosts": {
            "sw1": {"ansible_host": A}, B: None}}}}}), AB),
    "nornir through yq": (document({
        "sw1": {"hostname": A, "port": 22, "password": "S3cret", "groups": ["ios"]},
        "sw2": {"hostname": B, "port": 22, "password": "S3cret", "groups": ["ios"]}}), AB),
    "prometheus": (document([{"targets": [A, B], "labels": {"module": "if_mib"}},
                             {"targets": [C], "labels": {"module": "apc"}}]), ABC),
    "prtg api": (document({"prtg-version": "24.1.92.1554", "treesize": 2, "devices": [
        {"objid": 1, "device": "Core 1", "host": A},
        {"objid": 2, "device": "sw2", "host": B}]}), AB),
    "solarwinds api": (document({"results": [{"Caption": "sw1", "IPAddress": A},
                                             {"Caption": "sw2", "IPAddress": B}]}), AB),
    "icinga api": (document({"results": [
        {"attrs": {"address": address, "address6": "", "name": f"sw{n}"}, "name": f"sw{n}",
         "type": "Host"} for n, address in enumerate(AB)]}), AB),
    "our own": ("".join(json.dumps({"host": host, "address": address, "verdict": "no-answer",
                                    "hint": "nothing came from 198.51.100.1"}) + "\n"
                        for host, address in [("tcp:sw1:1161", f"{A}:1161"), (B, f"{B}:161"),
                                              (B, f"{B}:161")]), ["tcp:sw1:1161", B]),
}

READ = TABLES | LINES | DOCUMENTS

# Each is the text, and words of the error.
REFUSED = {
    "meraki": (f"""\
Name,MAC address,Model,Public IP,LAN IP,Gateway
sw1,e0:55:3d:10:56:8a,MS120,198.51.100.1,{A},192.0.2.1
sw2,e0:55:3d:10:56:8b,MS120,198.51.100.1,{B},192.0.2.1
""", "--column NAME|NUMBER"),
    "two columns": (f"Name,Site A,Site B\nsw1,{A},{B}\n", "--column NAME|NUMBER"),
    "two addresses": (f"Name,IP 1,IP 2\nsw1,{A},{B}\nsw2,{C},\n", "--column NAME|NUMBER"),
    "two without a header": (f"sw1,{A},198.51.100.5\nsw2,{B},198.51.100.6\n", "--column NUMBER"),
    "a name and a password": ("sw1.example.net S3cret.net\n", "--column NUMBER"),
    "no hosts": ("Name,Password\nCore switch,S3cret1\n", "--column NAME|NUMBER"),
    "empty": ("# nothing yet\n", "there is no host in it"),
    "empty objects": ('[{}, null, [], {"ip": null}]', "there is no host in it"),
    "open quote": (f'ip,password\n{A},"S3cret\n', ":2: a quote is left open"),
    "cut json": (f'[{{"ip": "{A}",\n"password": S3cret', ":2: the JSON is faulty"),
    "deep json": ("[" * 40 + "]" * 40, "nested more than 32 deep"),
    "ansible yaml": (f"all:\n  hosts:\n    sw1:\n      ansible_host: {A}\n", "ansible-inventory"),
    "nornir yaml": (f"---\nsw1:\n  hostname: {A}\n  password: S3cret\n", "this is YAML"),
    "prometheus yaml": (f"# core\n- targets:\n  - {A}\n", "this is YAML"),
    "zabbix xml": (f'<?xml version="1.0"?>\n<zabbix_export><ip>{A}</ip>', "this is XML"),
    "xlsx": ("PK\3\4\x14\0\6\0", "--convert-to csv"),
    "binary": ("\x7fELF\2\1\1\0\0", "not text"),
}
