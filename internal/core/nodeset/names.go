package nodeset

import "strings"

// AnyName is a name that every strategy and client profile accepts.
const AnyName = "192.0.2.1:11211"

// EndsInWeight reports whether name looks like "host:port:weight" or
// "/path:weight", even with a weight that is empty or no whole number.
func EndsInWeight(name string) bool {
	address, ok := strings.CutSuffix(strings.TrimRight(name, "0123456789+-."), ":")
	if !ok {
		return false
	}
	if path := strings.TrimPrefix(address, "unix:"); strings.HasPrefix(path, "/") && !strings.Contains(path, ":") {
		isJavaAddress := strings.Trim(path, "/0123456789.") == ""
		return !isJavaAddress && !strings.HasSuffix(name, ":0") // a socket's port is 0
	}
	host, ok := strings.CutSuffix(strings.TrimRight(address, "0123456789"), ":")
	bracketed := strings.HasSuffix(host, "]")
	return ok && len(host)+1 < len(address) && host != "" && (bracketed || !strings.Contains(host, ":"))
}
