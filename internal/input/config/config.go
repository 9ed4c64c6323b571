// Package config reads a pool from the configuration of twemproxy, nginx or HAProxy.
//
// Each reader first outlines the file's pools, and then builds only the chosen one.
// There a word is followed, or is known to have no effect on placement, or gets a
// warning or an error that names it.
package config

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/chash/chash/internal/input/lines"
	"github.com/chash/chash/internal/input/nodefile"
)

const maxBytes = 1 << 24

// An outline is what is known of a pool before it is built.
type outline struct {
	name   string
	hashes bool // or it may, and only building it can tell
	build  func(*builder)
}

// A ChoiceError says that the file is in order, but the user has to name one of its pools.
type ChoiceError struct{ error }

// ReadPool returns the pool that has the given name. Without a name it takes the
// preferred pool if the file has it, or else the only pool, or the only one that hashes.
func ReadPool(r io.Reader, file, name, preferred string) (*Pool, error) {
	pools, err := readOutlines(r, file)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(pools, file, name, preferred)
	if err != nil {
		return nil, err
	}
	return build(chosen, file)
}

func readOutlines(r io.Reader, file string) (pools []outline, err error) {
	var whole strings.Builder
	for line, err := range lines.Whole(r, file, maxBytes) {
		if err != nil {
			return nil, err
		}
		whole.WriteString(line + "\n") // the readers rely on the LF, after the last line too
	}
	text := whole.String()
	if pools = outlineNginx(text); pools != nil {
		return pools, nil
	}
	all := strings.Split(text, "\n")
	switch nodefile.Proxy(all) {
	case "haproxy":
		pools = outlineHAProxy(text)
	case "twemproxy":
		pools, err = outlineTwemproxy(text, file)
	}
	if pools != nil {
		return pools, nil
	}
	if i, what := nodefile.OtherKind(all); what != nil {
		return nil, fmt.Errorf("%s:%d: %w", file, i+1, what)
	}
	return nil, cmp.Or(err, fmt.Errorf("%s: found no twemproxy pool, nginx upstream or HAProxy backend; "+
		"give the file that holds it, as includes are not followed, or a plain list with -nodes", file))
}

func choose(pools []outline, file, name, preferred string) (outline, error) {
	wanted := cmp.Or(name, preferred)
	byName := slices.ContainsFunc(pools, func(o outline) bool { return o.name == wanted })
	switch {
	case byName:
		pools = slices.DeleteFunc(pools, func(o outline) bool { return o.name != wanted })
	case name != "":
		return outline{}, ChoiceError{fmt.Errorf("%s has no pool %.80q, only %s", file, name, names(pools))}
	}
	hashing := slices.DeleteFunc(slices.Clone(pools), func(o outline) bool { return !o.hashes })
	switch {
	case len(pools) == 1:
		return pools[0], nil
	case len(hashing) == 1:
		return hashing[0], nil
	case byName:
		return outline{}, fmt.Errorf("%s has several pools called %.80q; rename one", file, wanted)
	}
	return outline{}, ChoiceError{fmt.Errorf("%s has the pools %s; pick one with -pool", file, names(pools))}
}

// names lists the first few pools.
func names(pools []outline) string {
	const most = 20
	var shown []string
	for _, o := range pools[:min(len(pools), most)] {
		shown = append(shown, lines.Quote(o.name[:min(len(o.name), 80)]))
	}
	if len(pools) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(pools)-most)
	}
	return strings.Join(shown, ", ")
}
