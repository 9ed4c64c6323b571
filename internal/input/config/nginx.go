package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// nginxArguments has the directives of an upstream, and the most arguments that each takes.
// Those that upstream.read does not name have no effect on placement.
var nginxArguments = map[string]int{
	"server": math.MaxInt, "include": 1, "state": 1, "sticky": math.MaxInt, "ntlm": 0,
	"hash": 2, "ip_hash": 0, "least_conn": 0, "least_time": 2, "random": 2,
	"keepalive": 2, "keepalive_requests": 1, "keepalive_time": 1, "keepalive_timeout": 1,
	"queue": 2, "resolver": math.MaxInt, "resolver_timeout": 1, "zone": 2,

	// The module for health checks, which Tengine has built in.
	"check": math.MaxInt, "check_fastcgi_param": 2, "check_http_expect_alive": math.MaxInt,
	"check_http_send": 1, "check_keepalive_requests": 1,
}

// isNginxMethod reports whether a directive sets some other way to balance than hash.
func isNginxMethod(name string) bool {
	return slices.Contains([]string{"least_conn", "least_time", "random", "fair"}, name) ||
		strings.HasPrefix(name, "balancer_by_lua") || strings.HasSuffix(name, "_hash")
}

// An upstream is as much of nginx's pool as has been read.
type upstream struct {
	*builder
	method   directive // the last way to balance, which wins
	template directive // the first server with a variable in its address
	backups  int
}

func buildNginx(b *builder, header directive) {
	b.Client = "nginx"
	u, closed := upstream{builder: b}, false
	for d := range nginxDirectives(header.rest, header.restLine) {
		u.read(d)
		closed = d.end == '}'
		if closed || b.err != nil {
			break
		}
	}
	if !closed {
		b.fail(header.line, fmt.Errorf("the upstream %.80q has no closing brace", b.Name))
	}
	consistent := u.followMethod(header.line)
	switch address := u.template.at(1); {
	case address == "":
	case consistent:
		b.fail(u.template.line, needsValue(address))
	default:
		b.warn(u.template.line, address, unexpanded+", and is taken for one server")
	}
	if consistent {
		u.mergeRepeats()
	} else {
		b.spellRepeatsApart()
	}
	u.checkWhatIsUp(header.line)
}

func (u *upstream) read(d directive) {
	_, known := nginxArguments[d.at(0)]
	switch name := d.at(0); {
	case d.end == '{' && strings.HasPrefix(d.rest, "{"), d.end == '{' && strings.HasPrefix(d.rest, "%"):
		u.fail(d.restLine, needsValue("{"+d.rest[:strings.IndexByte(d.rest, '\n')]))
	case d.end == '{':
		u.fail(d.line, cannotFollow(name, "it is a block inside the upstream; or is a brace missing before it?"))
	case len(d.words) == 0:
	case d.end == '}':
		u.fail(d.line, fmt.Errorf("%.80q lacks its semicolon", name))
	case name == "server":
		u.fail(d.line, u.readServer(d))
	case known && runsOn(d.words):
		u.fail(d.line, fmt.Errorf("%.80q has too many arguments in %.80q; is a semicolon missing?", name, d.String()))
	case name == "hash", isNginxMethod(name):
		u.method = d
	case name == "include", name == "state":
		u.fail(d.line, cannotFollow(name, "it brings in another file; paste that into the upstream"))
	case name == "sticky":
		u.fail(d.line, cannotFollow(name, "only the hash directive is reproduced"))
	case name == "ntlm":
		u.warn(d.line, name, overrules)
	case !known:
		u.warn(d.line, name, notFollowed)
	}
}

// runsOn reports whether a known directive has swallowed the next one.
func runsOn(w words) bool {
	isDirective := func(word string) bool { _, is := nginxArguments[word]; return is }
	if len(w)-1 > nginxArguments[w[0]] {
		return true
	}
	// A first argument may be any name, and random takes that of another method.
	return len(w) > 2 && w[0] != "random" && slices.ContainsFunc(w[2:], isDirective)
}

func (u *upstream) readServer(d directive) (err error) {
	if len(d.words) < 2 {
		return errors.New("want a server's address")
	}
	address, backup := d.at(1), false
	s := Server{Name: address, Spelled: address, Address: address, Weight: 1}
	for _, parameter := range d.words[2:] {
		switch name, value, hasValue := strings.Cut(parameter, "="); {
		case name == "weight":
			s.Weight, err = number(name, value, 1)
		case parameter == "down", parameter == "drain":
			s.Down = true
		case parameter == "backup":
			backup = true
			if method := u.method.at(0); method == "hash" || method == "ip_hash" || method == "random" {
				u.warn(d.line, parameter, "is left out, but nginx will not start with it after "+strconv.Quote(method))
			}
		case name == "resolve", name == "service":
			err = cannotFollow(name, "the servers then come from DNS; list their addresses")
		case hasVariable(name):
			err = needsValue(parameter)
		case !hasValue:
			err = fmt.Errorf("%.80q is no parameter of a server; is a semicolon missing?", parameter)
		case name == "max_conns" && value != "0":
			u.warn(d.line, name, spillsOver)
		case !slices.Contains([]string{"fail_timeout", "max_conns", "max_fails", "route", "slow_start"}, name):
			u.warn(d.line, parameter, notFollowed)
		}
		if err != nil {
			return err
		}
	}
	if backup { // it has no place until all the others are down
		u.backups++
		return nil
	}
	if u.template.words == nil && hasVariable(address) {
		u.template = d
	}
	u.add(d.line, s)
	return nil
}

func (u *upstream) followMethod(headerLine int) (consistent bool) {
	switch name, key := u.method.at(0), u.method.at(1); {
	case name == "":
		u.fail(headerLine, cannotFollow("upstream "+u.Name, "it has no hash directive, so "+noKey))
	case name != "hash":
		u.fail(u.method.line, cannotFollow(name, "only the hash directive is reproduced"))
	case !strings.Contains(key, "$"):
		u.fail(u.method.line, cannotFollow(u.method.String(),
			"the key has no $variable, so nginx sends every request to one server"))
	case !slices.Contains([]string{"", "consistent"}, u.method.at(2)):
		u.fail(u.method.line, fmt.Errorf(`want "consistent" or a semicolon after the key, not %.80q`, u.method.at(2)))
	default:
		if strings.Contains(key, "binary_remote_addr") {
			u.warn(u.method.line, key, "holds an address in binary, so an address in text is not placed as by nginx")
		}
		u.setKey(u.method.line, key, func(key string) (string, bool) { return key, key != "" })
		u.set(u.method.line, "hash", strings.TrimSpace("$key "+u.method.at(2)))
	}
	return u.method.at(2) == "consistent"
}

// mergeRepeats deals with a server that is written twice: on the ring, its points coincide.
func (u *upstream) mergeRepeats() {
	first := make(map[string]int)
	var servers []Server
	for _, s := range u.Servers {
		if i, repeated := first[s.Name]; repeated {
			servers[i].Weight, servers[i].Down = max(servers[i].Weight, s.Weight), servers[i].Down && s.Down
			continue
		}
		first[s.Name], servers = len(servers), append(servers, s)
	}
	u.Servers = servers
}

// checkWhatIsUp looks for the cases in which nginx turns from the hash to round robin.
func (u *upstream) checkWhatIsUp(line int) {
	const picks = 21 // that nginx tries for a key
	var down, all float64
	for _, s := range u.Servers {
		all += float64(s.Weight)
		if s.Down {
			down += float64(s.Weight)
		}
	}
	switch live, share := len(u.Live()), math.Pow(down/all, picks); {
	case live == 0 && u.backups > 0:
		u.fail(line, cannotFollow("upstream "+u.Name, "only backups are left, which nginx takes in turn"))
	case live > 1 && share >= 0.001:
		u.warn(line, u.Name, fmt.Sprintf("has so much of its weight down that nginx gives up on the hash for about "+
			"%.1f%% of the keys, and places them by round robin; chash cannot tell where those go", 100*share))
	}
}
