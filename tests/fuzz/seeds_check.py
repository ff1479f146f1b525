"""Seeds for fuzz_check.c. Most have keys, as a passphrase costs a megabyte of hashing."""
KEY = "0x" + "ab" * 20
SAVED = (f'usmUser 1 3 "engine" "ops" "ops" NULL .1.3.6.1.6.3.10.1.1.3 {KEY} '
         f'.1.3.6.1.6.3.10.1.2.4 {KEY} ""')
FILES = [
    [f"createUser ops SHA -l {KEY} AES", SAVED, "rouser -s usm ops priv .1"],
    [f"createUser -M -e 0x8001020304 'o ps' SHA -m {KEY} AES-256 -l {KEY} extra", "createUser a"],
    ["createUser ops noAuthNoPriv", "createUser ops SHA default", "usmUser 1 3 0x80"],
    ['createUser ops MD5 "hunter2\u00a0x" default', f"userSetAuthLocalKey ops * {KEY} x"],
    [f"usmkitUser ops SHA -m {KEY} DES", "usmkitForbid MD5, DES", "authUser log ops auth", SAVED],
    ["usmkitUser ops SHA -f in.conf AES -l -env KEY", "usmkitSavedUsers ignore", "group g usm ops"],
    ["\ufeffusmkitReplayGuard yes\r", "[snmp] usmkitReplayGuard no", "usmkitAllow ops ::1"],
    ["[snmp]", "defSecurityName ops", f"defAuthMasterKey {KEY}", 'defPassphrase "hunter2"'],
    ["usmkitForbd\u00a0hunter2", "includeFile in.conf", "includeDir .", "includeSearch a.conf"],
    ['vacmGroup 1 3 3 "ops" "g"', "trapsess -v3 -A hunter2-hunter2 sink"],
    ["proxy -Cn c -v 3 -u t -l ap -a SHA -Ahunter2\\x -3k 0x01 -e 0x8001020304 sink .1.3",
     "trapsess -name n -Ci -u ops -l auth -x AES sink", "usmkitOverride ops"],
    ["view v included .1.3 ff", "rwuser ops priv -V v ctx", 'access g "" usm priv exact v v v',
     "authGroup read -s usm g priv hunter2", "authAccess read g v priv", "agentuser hunter2",
     'setaccess g "" usm priv exact read v', 'vacmView 1 3 1 "v" .1', "iquerySecName hunter2"],
]


def seeds():
    return ("\n".join(lines).encode() for lines in FILES)
