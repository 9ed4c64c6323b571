package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A backend is as much of HAProxy's pool, and of its defaults, as has been read.
type backend struct {
	*builder
	source haproxyFile
	pool   *section

	settings map[string]statement // the last line of each kind that replaces the one before
	defaults haproxyServer
	servers  []haproxyServer
}

func buildHAProxy(b *builder, f haproxyFile, pool *section) {
	b.Client = "haproxy"
	h := &backend{builder: b, source: f, pool: pool, settings: make(map[string]statement), defaults: defaultServer}
	for s := pool; s != nil; s = s.parent {
		if s.from != "" && s.parent == nil {
			b.fail(s.header.line, cannotFollow("from "+s.from, "those defaults are not in this file"))
		}
	}
	for s := range f.statementsOf(pool) {
		h.read(s)
		if b.err != nil {
			return
		}
	}
	h.followBalance()
	consistent := h.followHashType()
	h.warnOfSettings()
	h.addServers(consistent)
}

func (h *backend) read(s statement) {
	if s.openQuote {
		h.fail(s.line, errors.New("a quote is not closed"))
	}
	switch keyword, _, _ := strings.Cut(s.at(0), "("); keyword {
	case "balance", "hash-type", "hash-balance-factor", "hash-preserve-affinity", "load-server-state-from-file", "mode":
		h.settings[keyword] = s
	case "disabled", "enabled":
		h.settings["disabled"] = s
	case "default-server":
		before := h.defaults
		h.fail(s.line, h.defaults.apply(s.words[1:], h.warner(s)))
		if h.defaults != before {
			h.mustBeSure(s)
		}
	case "server":
		h.mustBeSure(s)
		h.fail(s.line, h.readServer(s))
	case "server-template":
		h.fail(s.line, cannotFollow(keyword, "its servers come from DNS; write a server line for each"))
	case "option", "no", "default":
		h.readOption(s)
	case "http-request":
		h.checkAction(s, s.at(1))
	case "tcp-request":
		if s.at(1) != "inspect-delay" {
			h.checkAction(s, s.at(2))
		}
	case "appsession", "cookie", "dispatch", "persist", "stick", "transparent", "use-server":
		h.warn(s.line, keyword, overrules)
	case "default_backend", "use_backend":
		if h.pool.is("listen") {
			h.warn(s.line, keyword, "can send requests to another pool, and is ignored")
		}
	case "filter":
		if !harmlessFilters[s.at(1)] {
			h.warn(s.line, "filter "+s.at(1), "may change the key before it is hashed, and is ignored")
		}
	default:
		if !harmlessKeywords[keyword] {
			h.warn(s.line, s.at(0), notFollowed)
		}
	}
}

// mustBeSure refuses a line that decides placement, if it may or may not count.
func (h *backend) mustBeSure(s statement) {
	if s.conditional {
		h.fail(s.line, cannotFollow(".if", fmt.Sprintf("it decides whether this %.80q counts", s.at(0))))
	}
}

// readOption reads "option name", maybe after "no" or "default".
func (h *backend) readOption(s statement) {
	w := s.words
	if w[0] != "option" {
		w = w[1:]
	}
	switch name := w.at(1); {
	case w.at(0) == "log", w.at(0) == "option" && harmlessOptions[name]:
	case w.at(0) == "option" && (name == "allbackups" || name == "transparent"):
		h.settings[name] = s
	default:
		h.warn(s.line, s.String(), notFollowed)
	}
}

// checkAction warns of a rule's action if it is unknown.
func (h *backend) checkAction(s statement, action string) {
	name, _, _ := strings.Cut(action, "(")
	if !harmlessActions[name] && !headerActions[name] && uriActions[name] == nil {
		h.warn(s.line, s.at(0)+" "+action, notFollowed)
	}
}

func (h *backend) followBalance() {
	s, ok := h.settings["balance"]
	if !ok {
		h.fail(h.pool.header.line, cannotFollow(h.Name, "it has no balance line, so "+noKey))
		return
	}
	h.mustBeSure(s)
	key, err := readBalance(s.words[1:], h.warner(s))
	h.fail(s.line, err)
	h.setKey(s.line, s.words[1:].String(), key.trim)
	h.warnOfRewrites(key)
	if mode, ok := h.settings["mode"]; ok && key.needsHTTP() && mode.at(1) != "http" {
		h.warn(mode.line, mode.String(), `is taken for "mode http", without which HAProxy cannot see this key`)
	}
}

func (h *backend) followHashType() (consistent bool) {
	s, ok := h.settings["hash-type"]
	if !ok {
		return false
	}
	h.mustBeSure(s)
	if s.at(2) == "none" {
		h.fail(s.line, cannotFollow(s.String(), `"none", which HAProxy has from 3.0, is not reproduced`))
	}
	h.set(s.line, "hash-type", s.words[1:].String())
	consistent = strings.EqualFold(s.at(1), "consistent")
	if factor, ok := h.settings["hash-balance-factor"]; ok && consistent {
		h.mustBeSure(factor)
		percent, err := number(factor.at(0), factor.at(1), 0)
		if percent != 0 {
			err = cannotFollow(factor.at(0), "with it a key's server depends on the load")
		}
		h.fail(factor.line, err)
	}
	return consistent
}

// warnOfSettings names those that are not followed, unless their last line turns them off.
func (h *backend) warnOfSettings() {
	for _, setting := range []struct {
		name  string
		off   []string
		doubt string
	}{
		{"hash-preserve-affinity", []string{"always"}, spillsOver},
		{"load-server-state-from-file", []string{"none"}, "can change weights and take servers out, and is ignored"},
		{"transparent", []string{"no", "default"}, overrules},
		{"disabled", []string{"enabled"}, "stops the whole pool, and is ignored"},
	} {
		s, ok := h.settings[setting.name]
		isOff := slices.Contains(setting.off, s.at(0)) || slices.Contains(setting.off, s.at(1))
		if ok && (!isOff || s.conditional) {
			h.warn(s.line, setting.name, setting.doubt)
		}
	}
}

// A warner warns of a word on one line.
type warner func(word, doubt string)

func (h *backend) warner(s statement) warner {
	return func(word, doubt string) { h.warn(s.line, word, doubt) }
}
