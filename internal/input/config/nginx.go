package config

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A directive is some words, and the one of ";{}" that ends them.
type directive struct {
	line  int
	words []string
	end   byte
}

var nginxToken = regexp.MustCompile(`#.*|[;{}]|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?:\$\{|\\.|[^\s;{])+|\n`)

func nginxDirectives(text []string) (all []directive) {
	line, d := 1, directive{}
	for _, token := range nginxToken.FindAllString(strings.Join(text, "\n"), -1) {
		switch token[0] {
		case '#', '\n':
		case ';', '{', '}':
			d.line, d.end = cmp.Or(d.line, line), token[0]
			all, d = append(all, d), directive{}
		default:
			d.line, d.words = cmp.Or(d.line, line), append(d.words, strings.Trim(token, `"'`))
		}
		line += strings.Count(token, "\n")
	}
	return all
}

func parseNginx(file source, text []string) (pools []*Pool, err error) {
	all := nginxDirectives(text)
	for i, d := range all {
		if d.end != '{' || len(d.words) != 2 || d.words[0] != "upstream" {
			continue
		}
		p := &Pool{Name: d.words[1], Client: "nginx", Settings: make(map[string]string)}
		pools = append(pools, p)
		size := slices.IndexFunc(all[i+1:], func(d directive) bool { return d.end != ';' })
		if size < 0 {
			return nil, file.at(d.line, fmt.Errorf("the upstream %q has no closing brace", p.Name))
		}
		for _, d := range all[i+1 : i+2+size] {
			p.nginxDirective(file, d)
		}
		if p.Key == "" {
			p.fail(file, d.line, cannotFollow("upstream "+p.Name, "it has no hash directive, so "+noKey))
		}
		p.nginxRepeats()
	}
	return pools, nil
}

func (p *Pool) nginxDirective(file source, d directive) {
	if len(d.words) == 0 {
		return
	}
	var err error
	switch name, args := d.words[0], d.words[1:]; {
	case d.end == '{':
		err = cannotFollow(name, "it is a block inside the upstream")
	case d.end == '}':
		err = fmt.Errorf("%q lacks its semicolon", name)
	case name == "server" && len(args) > 0:
		err = p.nginxServer(args[0], args[1:])
	case name == "hash" && len(args) > 0:
		p.Key = args[0]
		if strings.Contains(p.Key, "binary_remote_addr") {
			p.warn(file, d.line, "the key holds an address in binary, so an address in text is not placed as by nginx")
		}
		p.set(file, d.line, "hash", strings.Join(append([]string{"$key"}, args[1:]...), " "))
	case name == "include", name == "state":
		err = cannotFollow(name, "it brings in another file; paste that into the upstream")
	case slices.Contains([]string{"ip_hash", "least_conn", "least_time", "random", "sticky"}, name),
		strings.HasPrefix(name, "balancer_by_lua"), strings.HasSuffix(name, "_hash"):
		err = cannotFollow(name, "only the hash directive is reproduced")
	}
	p.fail(file, d.line, err)
}

func (p *Pool) nginxServer(address string, parameters []string) (err error) {
	s := Server{Name: address, Spelled: address, Address: address, Weight: 1}
	for _, parameter := range parameters {
		switch name, value, hasValue := strings.Cut(parameter, "="); {
		case name == "weight":
			s.Weight, err = number("weight", value, 1)
		case name == "down", name == "drain":
			s.Down = true
		case name == "backup": // it has no place until all the others are down
			return nil
		case name == "resolve", name == "service":
			err = cannotFollow(name, "the servers then come from DNS; list their addresses")
		case !hasValue:
			err = fmt.Errorf("%.80q is no parameter of a server; is a semicolon missing?", parameter)
		}
		if err != nil {
			return err
		}
	}
	p.Servers = append(p.Servers, s)
	return nil
}

// nginxRepeats deals with a server that is written twice. On the ring its points
// coincide, and otherwise each mention has a place of its own.
func (p *Pool) nginxRepeats() {
	consistent, first := p.Settings["hash"] != "$key", make(map[string]int)
	var servers []Server
	for i, s := range p.Servers {
		j, repeated := first[s.Name]
		switch {
		case !repeated:
			first[s.Name] = len(servers)
		case consistent:
			servers[j].Weight, servers[j].Down = max(servers[j].Weight, s.Weight), servers[j].Down && s.Down
			continue
		default:
			s.Spelled += " " + strconv.Itoa(i)
		}
		servers = append(servers, s)
	}
	p.Servers = servers
}
