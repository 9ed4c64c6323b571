package config

import (
	"fmt"
	"slices"
	"strings"
)

// uriActions has the actions that rewrite a URI, and the parts of it that each changes.
var uriActions = map[string][]string{
	"set-path": {pathPart}, "replace-path": {pathPart}, "set-query": {queryPart},
	"set-pathq": {pathPart, queryPart}, "replace-pathq": {pathPart, queryPart},
	"set-uri": {pathPart, queryPart}, "replace-uri": {pathPart, queryPart}, "normalize-uri": {pathPart, queryPart},
}

var headerActions = wordSet(`add-header del-header replace-header replace-value set-header`)

// warnOfRewrites names the lines that change the key, in the pool and on a request's way there.
func (h *backend) warnOfRewrites(key haproxyKey) {
	for s := range h.source.statementsOf(append(h.source.frontendsOf(h.pool), h.pool)...) {
		switch action := s.words[:min(len(s.words), 2)].String(); {
		case key.isChangedBy(s.words):
			h.warn(s.line, action, changesKey)
		case key.keepsHost && writesHost(s.words):
			h.hostDoubt = fmt.Sprintf("%s:%d: %.80q rewrites the host in a URI that has one, and so %s",
				h.file, s.line, action, changesKey)
		}
	}
}

// writesHost reports whether a line gives the Host header a value, which HAProxy copies into the URI.
func writesHost(w words) bool {
	return w.at(0) == "http-request" && headerActions[w.at(1)] && w.at(1) != "del-header" &&
		(strings.EqualFold(w.at(2), "Host") || hasVariable(w.at(2)))
}

func (k haproxyKey) isChangedBy(w words) bool {
	switch keyword, second := w.at(0), w.at(1); {
	case keyword == "http-request" && headerActions[second]:
		isPattern := w.at(3) == "-m" && w.at(4) != "str"
		return k.hasHeader(w.at(2)) || k.header != "" && (isPattern || hasVariable(w.at(2)))
	case keyword == "http-request":
		setsHost := second == "set-uri" && !strings.HasPrefix(w.at(2), "/") ||
			second == "replace-uri" && !strings.HasPrefix(w.at(3), "/")
		inKey := func(part string) bool { return slices.Contains(k.parts, part) }
		return slices.ContainsFunc(uriActions[second], inKey) || setsHost && k.hasHeader("Host")
	case keyword == "option" && second == "http-restrict-req-hdr-names":
		return w.at(2) == "delete" && strings.Trim(strings.ToLower(k.header), unrestricted) != ""
	case keyword == "compression":
		return second == "offload" && k.hasHeader("Accept-Encoding")
	case keyword == "reqrep", keyword == "reqirep", keyword == "reqdel", keyword == "reqidel": // by a pattern
		return k.needsHTTP()
	}
	return !k.firstValue && k.hasHeader(appendedHeader(w))
}

// unrestricted is what http-restrict-req-hdr-names allows in a header's name.
const unrestricted = "abcdefghijklmnopqrstuvwxyz0123456789-"

var optionHeaders = map[string]string{
	"forwardfor": "X-Forwarded-For", "originalto": "X-Original-To", "forwarded": "Forwarded",
}

// appendedHeader returns the header to which a line adds a value after the request's own, or "".
func appendedHeader(w words) string {
	switch {
	case w.at(0) == "unique-id-header", w.at(0) == "reqadd":
		name, _, _ := strings.Cut(w.at(1), ":")
		return name
	case w.at(0) != "option", optionHeaders[w.at(1)] == "", slices.Contains(w, "if-none"):
		return ""
	case slices.Contains(w, "header"):
		return w.at(slices.Index(w, "header") + 1)
	}
	return optionHeaders[w.at(1)]
}
