package config

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A haproxyKey is what a balance line takes from a request.
type haproxyKey struct {
	trim       trimmer  // nil for the whole value
	parts      []string // of the URI, on which the key depends
	header     string   // on which it depends, or ""
	firstValue bool     // only the first of the header's values counts
	keepsHost  bool     // of a URI that begins with one
}

const pathPart, queryPart = "path", "query"

func (k haproxyKey) needsHTTP() bool { return k.parts != nil || k.header != "" }
func (k haproxyKey) hasHeader(name string) bool {
	return name != "" && strings.EqualFold(k.header, name)
}

func ignoresKey(algorithm string) bool {
	name, _, _ := strings.Cut(algorithm, "(")
	return slices.Contains([]string{"", "first", "leastconn", "random", "roundrobin", "static-rr", "sticky"}, name)
}

// readBalance reads what follows "balance".
func readBalance(w words, warn warner) (key haproxyKey, err error) {
	var rest words
	switch name, argument, _ := strings.Cut(strings.TrimSuffix(w.at(0), ")"), "("); {
	case w.at(0) == "uri":
		return readURI(w[1:], warn)
	case w.at(0) == "hash":
		return readExpression(w[1:].String(), warn)
	case name == "url_param" && len(w) > 1:
		key = haproxyKey{trim: parameter(w[1], "&"), parts: []string{queryPart}}
		if w.at(2) != "check_post" { // which may have a number after it
			rest = w[2:]
		}
	case name == "hdr" && argument != "":
		key, rest = haproxyKey{trim: firstValue, header: argument, firstValue: true}, w[1:]
		if rest.at(0) == "use_domain_only" {
			key.trim, rest = domain, rest[1:]
		}
	case name == "rdp-cookie":
		rest = w[1:]
	case hasVariable(w.at(0)):
		err = needsValue(w.at(0))
	case name == "source":
		err = cannotFollow("balance source", "it hashes an address in a way of its own")
	case ignoresKey(name):
		err = cannotFollow("balance "+w.at(0), noKey)
	default:
		err = cannotFollow("balance "+w.String(), "want uri, url_param NAME, hdr(NAME), rdp-cookie or hash")
	}
	for _, word := range rest {
		warn(word, notFollowed)
	}
	return key, err
}

// A uriRule is the options of "balance uri". A number of 0 sets no limit.
type uriRule struct {
	length, depth   int
	whole, pathOnly bool
	needsPath       bool // a URI that ends with its host has no key
}

func readURI(options words, warn warner) (key haproxyKey, err error) {
	var r uriRule
	for i := 0; i < len(options) && err == nil; i++ {
		switch option := options[i]; option {
		case "len":
			i++
			r.length, err = number(option, options.at(i), 1)
		case "depth":
			i++
			r.depth, err = number(option, options.at(i), 1)
		case "whole":
			r.whole = true
		case "path-only":
			r.pathOnly = true
		default:
			warn(option, notFollowed)
		}
	}
	return r.key(), err
}

func (r uriRule) key() haproxyKey {
	key := haproxyKey{trim: r.trim, parts: []string{pathPart}, keepsHost: !r.pathOnly}
	if r.whole {
		key.parts = append(key.parts, queryPart)
	}
	return key
}

func (r uriRule) trim(uri string) (part string, found bool) {
	if r.pathOnly {
		uri = withoutHost(uri)
	}
	if r.needsPath && uri == "" {
		return "", false
	}
	if r.length > 0 {
		uri = uri[:min(len(uri), r.length)]
	}
	if !r.whole {
		uri, _, _ = strings.Cut(uri, "?")
	}
	for i, slashes := 0, 0; r.depth > 0 && i < len(uri); i++ {
		if uri[i] == '/' {
			slashes++
		}
		if slashes > r.depth {
			return uri[:i], true
		}
	}
	return uri, true
}

var schemeAndHost = regexp.MustCompile(`^[A-Za-z]+://[^/]*`)

func withoutHost(uri string) string {
	if strings.HasPrefix(uri, "/") {
		return uri
	}
	return uri[len(schemeAndHost.FindString(uri)):]
}

// parameter takes a parameter's first value from a URI. Any other key is such a value already.
func parameter(name, separators string) trimmer {
	isSeparator := func(r rune) bool { return strings.ContainsRune(separators, r) }
	prefix := name + "="
	return func(key string) (string, bool) {
		_, query, hasQuery := strings.Cut(key, "?")
		for pair := range strings.FieldsFuncSeq(query, isSeparator) {
			if value, ok := strings.CutPrefix(pair, prefix); ok {
				return value, true
			}
		}
		isURI := hasQuery || strings.HasPrefix(withoutHost(key), "/")
		return key, !isURI
	}
}

// headerValue takes the nth of the values that commas part in a header, or counts
// from the end if n is negative. A key with only one is such a value already.
func headerValue(n int) trimmer {
	return func(header string) (string, bool) {
		values := headerValues(make([]string, 0, 8), header)
		i := n - 1
		if n < 0 {
			i = len(values) + n
		}
		if i < 0 || i >= len(values) {
			return header, len(values) == 1
		}
		return strings.Trim(values[i], " \t"), true
	}
}

// firstValue is the key of "balance hdr", for which an empty value is as none.
func firstValue(header string) (value string, found bool) {
	value, _ = headerValue(1)(header)
	return value, value != ""
}

func headerValues(dst []string, header string) []string {
	start, quoted := 0, false
	for i := 0; i < len(header); i++ {
		switch c := header[i]; {
		case c == '\\' && quoted:
			i++
		case c == '"':
			quoted = !quoted
		case c == ',' && !quoted:
			dst, start = append(dst, header[start:i]), i+1
		}
	}
	return append(dst, header[start:])
}

// domain returns the last label but one of a header's first value: "b" of "a.b.c".
// HAProxy takes neither the host's first byte nor the label's last for a dot.
func domain(header string) (label string, found bool) {
	host, found := firstValue(header)
	end := strings.LastIndexByte(host, '.')
	if end < 1 {
		return host, found
	}
	return host[strings.LastIndexByte(host[:end-1], '.')+1 : end], true
}

// An expression that is sure to give text: a fetch, its arguments and its converters.
// Others give an address or a number, maybe.
var textExpression = regexp.MustCompile(`^(?:req\.)?(base|baseq|cook|cookie|fhdr|hdr|path|pathq|query|url|urlp|` +
	`url_param|ssl_sni|ssl_fc_sni)(?:\(([^)]*)\))?((?:,(?:lower|upper|url_dec|field|word|regsub)(?:\([^)]*\))?)*)$`)

// readExpression reads what follows "balance hash".
func readExpression(expression string, warn warner) (key haproxyKey, err error) {
	m := textExpression.FindStringSubmatch(expression)
	switch {
	case m == nil && hasVariable(expression):
		return key, needsValue(expression)
	case m == nil:
		return key, cannotFollow("balance hash "+expression, "an address or a number is hashed in binary; "+
			"if this is text, use -nodes and -strategy haproxy")
	}
	key = fetched(m[1], m[2])
	if converters := m[3]; converters != "" {
		warn(converters[1:], changesKey)
		key.trim = nil
	}
	return key, nil
}

func fetched(fetch, arguments string) haproxyKey {
	name, second, _ := strings.Cut(arguments, ",")
	switch fetch {
	case "path", "pathq":
		return uriRule{pathOnly: true, needsPath: true, whole: fetch == "pathq"}.key()
	case "base", "baseq":
		key := uriRule{whole: fetch == "baseq"}.key()
		key.header, key.keepsHost = "Host", false // it counts in any request
		return key
	case "url":
		return uriRule{whole: true}.key()
	case "query":
		return haproxyKey{parts: []string{queryPart}}
	case "urlp", "url_param":
		if second != "" { // the parameters then follow another mark than "?"
			return haproxyKey{parts: []string{pathPart, queryPart}}
		}
		return haproxyKey{trim: parameter(name, "&;?"), parts: []string{queryPart}}
	case "hdr":
		n, _ := strconv.Atoi(second)
		return haproxyKey{trim: headerValue(cmp.Or(n, -1)), header: name, firstValue: n == 1}
	case "fhdr":
		return haproxyKey{header: name, firstValue: second == "1"}
	case "cook", "cookie":
		return haproxyKey{header: "Cookie"}
	}
	return haproxyKey{}
}
