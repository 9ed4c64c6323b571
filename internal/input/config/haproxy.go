package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A section is as much of a backend, or of the defaults for one, as has been read.
type section struct {
	line        int
	name        string
	err         error
	balance     []string
	balanceLine int
	hashType    string
	hashLine    int
	defaults    haproxyServer
	servers     []haproxyServer
	warnings    []string
}

var (
	haproxyWord     = regexp.MustCompile(`#.*|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s#])+`)
	haproxySections = strings.Fields("acme cache crt-store fcgi-app frontend global http-errors log-forward " +
		"log-profile mailers peers program resolvers ring traces userlist")
)

func haproxyWords(line string) (words []string) {
	for _, word := range haproxyWord.FindAllString(line, -1) {
		if word[0] != '#' {
			words = append(words, strings.Trim(word, `"'`))
		}
	}
	return words
}

func parseHAProxy(file source, text []string) (pools []*Pool, err error) {
	builtIn := section{defaults: haproxyServer{weight: 1, hashKey: "id"}}
	latest, named := &builtIn, make(map[string]*section) // of the defaults
	var backends []*section
	current, conditions := new(section), 0
	for i, line := range text {
		words := append(haproxyWords(line), "")
		switch keyword := words[0]; {
		case keyword == "defaults", keyword == "backend", keyword == "listen":
			parent := map[bool]*section{true: &builtIn, false: latest}[keyword == "defaults"]
			if from := slices.Index(words, "from"); from > 0 {
				missing := file.at(i+1, cannotFollow("from "+words[from+1], "those defaults are not in this file"))
				parent = cmp.Or(named[words[from+1]], &section{err: missing})
			}
			current = parent.child(i+1, words[1])
			if keyword == "defaults" {
				latest, named[current.name] = current, current
			} else {
				backends = append(backends, current)
			}
		case slices.Contains(haproxySections, keyword):
			current = new(section)
		case keyword == ".if":
			conditions++
		case keyword == ".endif":
			conditions--
		case keyword != "":
			current.read(file, i+1, keyword, words[1:len(words)-1], conditions > 0)
		}
	}
	for _, b := range backends {
		if len(b.servers) > 0 || b.err != nil { // others serve statistics or errors
			pools = append(pools, b.pool(file))
		}
	}
	return pools, nil
}

func (s section) child(line int, name string) *section {
	s.line, s.name, s.warnings = line, name, nil
	return &s
}

func (s *section) read(file source, line int, keyword string, args []string, conditional bool) {
	var err error
	switch keyword {
	case "balance":
		s.balance, s.balanceLine = args, line
	case "hash-type":
		s.hashType, s.hashLine = strings.Join(args, " "), line
	case "default-server":
		err = s.defaults.apply(args)
	case "server":
		err = s.addServer(line, args)
	case "server-template":
		err = cannotFollow(keyword, "its servers come from DNS; write a server line for each")
	case "hash-balance-factor":
		if !slices.Equal(args, []string{"0"}) {
			err = cannotFollow(keyword, "with it a key's server depends on the load")
		}
	case "use-server", "stick", "cookie", "load-server-state-from-file":
		warning := fmt.Sprintf("%s:%d: %q can overrule the hash, and is ignored", file, line, keyword)
		s.warnings = append(s.warnings, warning)
		return
	default:
		return
	}
	if conditional {
		err = cannotFollow(".if", fmt.Sprintf("it decides whether this %s counts", keyword))
	}
	if err != nil && s.err == nil {
		s.err = file.at(line, err)
	}
}

func (s *section) addServer(line int, args []string) error {
	if len(args) < 2 {
		return errors.New("want a server's name and address")
	}
	server := s.defaults
	server.line, server.name, server.address = line, args[0], args[1]
	err := server.apply(args[2:])
	s.servers = append(s.servers, server)
	return err
}

var (
	haproxyKeyed = regexp.MustCompile(`^(?:uri|url_param|hash|hdr\(.*\)|rdp-cookie(?:\(.*\))?)$`)

	// An expression that is sure to give text. Others give an address or a number, maybe.
	haproxyText = regexp.MustCompile(`^(?:req\.)?(?:base|baseq|cook|cookie|fhdr|hdr|path|pathq|query|url|urlp|` +
		`url_param|ssl_sni|ssl_fc_sni)(?:\([^)]*\))?(?:,(?:lower|upper|url_dec|field|word|regsub)(?:\([^)]*\))?)*$`)
)

func (s *section) pool(file source) *Pool {
	p := &Pool{Name: s.name, Err: s.err, Client: "haproxy", Settings: make(map[string]string), Warnings: s.warnings}
	p.Key = strings.Join(s.balance, " ")
	switch {
	case len(s.balance) == 0:
		p.fail(file, s.line, cannotFollow(s.name, "it has no balance line, so "+noKey))
	case s.balance[0] == "source":
		p.fail(file, s.balanceLine, cannotFollow("balance source", "it hashes an address in a way of its own"))
	case s.balance[0] == "hash" && !haproxyText.MatchString(strings.Join(s.balance[1:], " ")):
		p.fail(file, s.balanceLine, cannotFollow("balance "+p.Key, "an address or a number is hashed in binary; "+
			"if this is text, use -nodes and -strategy haproxy"))
	case !haproxyKeyed.MatchString(s.balance[0]):
		p.fail(file, s.balanceLine, cannotFollow("balance "+s.balance[0], noKey))
	}
	if s.hashType != "" {
		p.set(file, s.hashLine, "hash-type", s.hashType)
	}
	consistent := strings.HasPrefix(s.hashType, "consistent")
	for i, server := range s.servers {
		out := Server{Name: server.name, Spelled: server.name, Address: server.address, Weight: max(server.weight, 1)}
		out.Down = server.disabled || server.backup || server.weight == 0
		if consistent {
			var err error
			out.Spelled, err = server.spelled(i)
			if server.hashKey != s.servers[0].hashKey {
				err = cannotFollow("hash-key", "it must be the same for all servers")
			}
			p.fail(file, server.line, err)
		}
		if consistent || !out.Down { // a map is rebuilt without a server that is down
			p.Servers = append(p.Servers, out)
		}
	}
	if consistent && p.Err == nil && s.servers[0].hashKey != "id" {
		p.set(file, s.servers[0].line, "hash-key", s.servers[0].hashKey)
	}
	return p
}
