// A trap receiver on gosnmp, which logs one line for each trap, as snmptrapd does:
//
//	listener PORT USER SHA-PASSPHRASE AES-PASSPHRASE
package main

import (
	"fmt"
	"log"
	"net"
	"os"

	g "github.com/gosnmp/gosnmp"
)

func main() {
	listener := g.NewTrapListener()
	listener.Params = &g.GoSNMP{Version: g.Version3, SecurityModel: g.UserSecurityModel,
		MsgFlags: g.AuthPriv, SecurityParameters: &g.UsmSecurityParameters{UserName: os.Args[2],
			AuthenticationProtocol: g.SHA, AuthenticationPassphrase: os.Args[3],
			PrivacyProtocol: g.AES, PrivacyPassphrase: os.Args[4]}}
	listener.OnNewTrap = func(trap *g.SnmpPacket, from *net.UDPAddr) {
		fmt.Println(from, trap.Variables)
	}
	go func() {
		<-listener.Listening()
		fmt.Println("listening")
	}()
	log.Fatal(listener.Listen("127.0.0.1:" + os.Args[1]))
}
