package config

import (
	"slices"
	"strings"
)

// A serverID is a server anywhere in a file.
type serverID struct {
	pool *section
	name string
}

// A state is what a server passes on to those that track it.
type state struct {
	disabled bool
	sure     bool   // no .if or variable has a say
	track    string // whose state it takes on in turn
}

// followTracks disables the servers that track a disabled one, in whichever pool that is.
func (h *backend) followTracks() {
	if !slices.ContainsFunc(h.servers, func(s haproxyServer) bool { return s.track != "" }) {
		return
	}
	t := newTracker(h.source)
	for i, s := range h.servers {
		if s.track == "" || s.disabled {
			continue
		}
		tracked := t.stateOf(t.find(h.pool, s.track))
		h.servers[i].disabled = tracked.disabled && tracked.sure
		if !tracked.sure {
			h.warn(s.line, "track "+s.track, "names a server whose state this file does not settle; it counts as up")
		}
	}
}

// A tracker knows the state of every server in a file.
type tracker struct {
	pools  map[string]*section
	states map[serverID]state
}

func newTracker(f haproxyFile) tracker {
	t := tracker{make(map[string]*section), make(map[serverID]state)}
	defaults := map[*section]state{nil: {sure: true}}
	var current *section
	for s := range haproxyStatements(f.text) {
		switch keyword := s.at(0); {
		case haproxySections[keyword]:
			current = f.sections[s.line]
			if current != nil {
				inherited := defaults[current.parent]
				inherited.sure = inherited.sure && !s.conditional
				defaults[current] = inherited
			}
		case current == nil:
		case keyword == "disabled": // the whole pool
			defaults[current] = state{}
		case keyword == "default-server":
			defaults[current] = defaults[current].with(s, 1)
		case keyword == "server" && len(s.words) >= 3:
			t.pools[current.name] = current
			t.states[serverID{current, s.at(1)}] = defaults[current].with(s, 3)
		}
	}
	return t
}

// with applies the options of a line, which begin at the given word.
func (s state) with(line statement, first int) state {
	sure := s.sure && !line.conditional
	server := haproxyServer{disabled: s.disabled, track: s.track}
	err := server.apply(line.words[first:], func(word, _ string) { sure = sure && !hasVariable(word) })
	return state{server.disabled, sure && err == nil, server.track}
}

// find reads "pool/server", or a server of the given pool.
func (t tracker) find(pool *section, track string) serverID {
	if poolName, name, ok := strings.Cut(track, "/"); ok {
		return serverID{t.pools[poolName], name}
	}
	return serverID{pool, track}
}

// stateOf goes to the end of a chain of tracks, and leaves the answer with each link.
func (t tracker) stateOf(id serverID) state {
	var chain []serverID
	s := t.states[id]
	for s.sure && !s.disabled && s.track != "" {
		chain, t.states[id] = append(chain, id), state{} // a loop ends here, unsure
		id = t.find(id.pool, s.track)
		s = t.states[id]
	}
	for _, link := range chain {
		t.states[link] = s
	}
	return s
}
