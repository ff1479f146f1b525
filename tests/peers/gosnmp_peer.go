// Drives gosnmp. peers.py describes the arguments, input and output.
package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"
	"time"

	g "github.com/gosnmp/gosnmp"
)

const (
	system      = ".1.3.6.1.2.1.1"
	sysContact  = system + ".4.0"
	sysLocation = system + ".6.0"
)

var auths = map[string]g.SnmpV3AuthProtocol{"-": g.NoAuth, "MD5": g.MD5, "SHA": g.SHA,
	"SHA-224": g.SHA224, "SHA-256": g.SHA256, "SHA-384": g.SHA384, "SHA-512": g.SHA512}

var privs = map[string]g.SnmpV3PrivProtocol{"-": g.NoPriv, "DES": g.DES, "AES": g.AES,
	"AES-192": g.AES192, "AES-256": g.AES256, "AES-192-C": g.AES192C, "AES-256-C": g.AES256C}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func newSession(args, user []string) *g.GoSNMP {
	usm := &g.UsmSecurityParameters{UserName: user[0],
		AuthenticationProtocol: auths[user[1]], PrivacyProtocol: privs[user[3]]}
	level := g.NoAuthNoPriv
	if user[1] != "-" {
		level, usm.AuthenticationPassphrase = g.AuthNoPriv, user[2]
	}
	if user[3] != "-" {
		level, usm.PrivacyPassphrase = g.AuthPriv, user[4]
	}
	if args[0] == "trap" {
		usm.AuthoritativeEngineID = string(must(hex.DecodeString(args[4])))
		usm.AuthoritativeEngineBoots, usm.AuthoritativeEngineTime = 1, 1
	}
	return &g.GoSNMP{Transport: args[1], Target: args[2], Port: uint16(must(strconv.Atoi(args[3]))),
		Timeout: must(time.ParseDuration(args[5] + "ms")), Retries: must(strconv.Atoi(args[6])),
		Version: g.Version3, SecurityModel: g.UserSecurityModel, MsgFlags: level,
		SecurityParameters: usm}
}

// The last value of a Response. gosnmp hands some Reports back as if they were one.
func lastValue(reply *g.SnmpPacket, err error) (string, error) {
	if err != nil {
		return "", err
	}
	if reply.PDUType != g.GetResponse || reply.Error != g.NoError {
		return "", fmt.Errorf("%v %v %v", reply.PDUType, reply.Error, reply.Variables)
	}
	return fmt.Sprintf("%s", reply.Variables[len(reply.Variables)-1].Value), nil
}

func perform(operation, name string, session *g.GoSNMP) (string, error) {
	if err := session.Connect(); err != nil {
		return "", err
	}
	defer session.Conn.Close()
	notification := g.SnmpTrap{IsInform: operation == "inform", Variables: []g.SnmpPDU{
		{Name: system + ".3.0", Type: g.TimeTicks, Value: uint32(1)},
		{Name: ".1.3.6.1.6.3.1.1.4.1.0", Type: g.ObjectIdentifier, Value: ".1.3.6.1.6.3.1.1.5.1"},
		{Name: sysLocation, Type: g.OctetString, Value: operation + " " + name}}}
	switch operation {
	case "get":
		return lastValue(session.Get([]string{sysLocation}))
	case "set":
		return lastValue(session.Set([]g.SnmpPDU{
			{Name: sysContact, Type: g.OctetString, Value: name}}))
	case "walk":
		objects, err := session.WalkAll(system)
		return strconv.Itoa(len(objects)), err
	case "trap":
		_, err := session.SendTrap(notification)
		return "sent", err
	default:
		_, err := lastValue(session.SendTrap(notification))
		return "acknowledged", err
	}
}

func main() {
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		user := strings.Fields(lines.Text())
		if value, err := perform(os.Args[1], user[0], newSession(os.Args[1:], user)); err != nil {
			fmt.Printf("error %q\n", err)
		} else {
			fmt.Println("ok", value)
		}
	}
}
