package testkit

import (
	"math/rand/v2"
	"net"
	"strconv"
	"sync/atomic"
)

// These ports lie below those that Linux, macOS and Windows give to a socket that asks for any.
const firstPort, ports = 12000, 4000

var (
	// Processes start apart, so that several can test at once.
	portOffset = rand.Uint32N(ports)
	portsTried atomic.Uint32
)

// Listen listens at a loopback host, on a port that stays free after the listener
// is closed. So a test can pass the port on to a program, or play a dead server.
// With port 0, the system may give the same port to the next socket.
func Listen(host string) (l net.Listener, err error) {
	for range ports {
		port := firstPort + (portOffset+portsTried.Add(1))%ports
		l, err = net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(int(port))))
		if err == nil {
			break
		}
	}
	return l, err
}
