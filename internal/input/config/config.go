// Package config reads the pools in the configuration of twemproxy, nginx or HAProxy.
package config

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/input/lines"
	"github.com/chash/chash/internal/input/nodefile"
)

// A Pool is a list of servers and how a proxy places keys on them.
type Pool struct {
	Name string
	Err  error // why it cannot be followed; the other pools may be fine

	Client   string // with Settings, as compat.Client takes them
	Settings map[string]string
	Key      string // what the proxy takes from a request as the key, if that can be chosen
	Servers  []Server
	Warnings []string
}

// A Server is one line of a pool. Several may have one name.
type Server struct {
	Name    string // as the operator knows it
	Spelled string // as the client's profile needs it
	Address string
	Weight  int
	Down    bool // it gets no keys, but keeps its place
}

const maxBytes = 1 << 24

// Read returns the pools of a file, of which there is at least one.
func Read(r io.Reader, file string) ([]*Pool, error) {
	var text []string
	size := 0
	for batch, err := range lines.Batches(lines.MarkUTF16(r), file) {
		if err != nil {
			return nil, err
		}
		for _, line := range batch {
			text, size = append(text, strings.Split(line, "\r")...), size+len(line)+1
		}
		if size > maxBytes {
			return nil, fmt.Errorf("%s: %w: more than %d bytes", file, chash.ErrTooLarge, maxBytes)
		}
	}
	parsers := map[string]func(source, []string) ([]*Pool, error){
		"twemproxy": parseTwemproxy, "nginx": parseNginx, "haproxy": parseHAProxy,
	}
	var pools []*Pool
	var err error
	if parse := parsers[nodefile.Proxy(text)]; parse != nil {
		pools, err = parse(source(file), text)
	}
	if err == nil && pools == nil {
		err = fmt.Errorf("%s: found no twemproxy pool, nginx upstream or HAProxy backend; "+
			"give the file that holds it, as includes are not followed, or a plain list with -nodes", file)
	}
	for _, p := range pools {
		if p.Err == nil && len(p.Live()) == 0 {
			p.Err = fmt.Errorf("%s: %w that are up in %q", file, chash.ErrNoNodes, p.Name)
		}
	}
	return pools, err
}

// A source is the name of a file, for errors.
type source string

func (s source) at(line int, err error) error { return fmt.Errorf("%s:%d: %w", s, line, err) }

// fail keeps the first error.
func (p *Pool) fail(s source, line int, err error) {
	if p.Err == nil && err != nil {
		p.Err = s.at(line, err)
	}
}

func (p *Pool) warn(file source, line int, warning string) {
	p.Warnings = append(p.Warnings, fmt.Sprintf("%s:%d: %s", file, line, warning))
}

// set checks a setting, so that an error can name its line.
func (p *Pool) set(file source, line int, name, value string) {
	p.Settings[name] = value
	if _, err := compat.Client(p.Client, p.Settings); err != nil {
		_, cause, _ := strings.Cut(err.Error(), chash.ErrInvalidOption.Error()+": ")
		p.fail(file, line, errors.New(cause))
	}
}

func cannotFollow(what, why string) error { return fmt.Errorf("cannot follow %q: %s", what, why) }

const noKey = "it does not place requests by a key"

// number reads a whole number from least up.
func number(what, text string, least int) (int, error) {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || int(n) < least {
		return 0, fmt.Errorf("the %s %.80q is not a whole number from %d up", what, text, least)
	}
	return int(n), nil
}
