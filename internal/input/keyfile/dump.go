package keyfile

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// A line of "lru_crawler metadump" is fields such as "key=user%3A1 exp=-1 la=17".
// One of "lru_crawler mgdump" is "mg user:1", or a key in base64 and then "b".
var (
	metadumpLine   = regexp.MustCompile(`^key=\S+ (?:\S+=\S* )*exp=-?\d+`)
	mgdumpLine     = regexp.MustCompile(`^mg ([^ ]+)( b)?$`)
	dumpRefusal    = regexp.MustCompile(`^(?:BUSY|BADCLASS|ERROR|CLIENT_ERROR|SERVER_ERROR) [a-z ]+$`)
	escape         = regexp.MustCompile(`%[0-9A-F]{2}`)
	wouldBeEscaped = regexp.MustCompile(`[^\w%.~-]`).MatchString
)

const (
	dumpStart = "OK" // only recent servers send it
	noItems   = "NOTSTARTED no items to crawl"
)

// EndsDump reports whether line is the last of a dump, which may be empty.
func EndsDump(line string) bool { return line == "END" || line == "EN" || line == noItems }

// IsFraming reports whether line is one of those around the keys of a dump.
func IsFraming(line string) bool { return line == "" || line == dumpStart || EndsDump(line) }

// A kind is what a file of keys holds.
type kind int

const (
	list kind = iota
	metadump
	mgdump
)

// kindOf judges a file by its first lines. A lone END could be a key, and is one.
func kindOf(first []string) kind {
	i := slices.IndexFunc(first, func(line string) bool { return !IsFraming(line) })
	isOther := func(line string) bool { return !IsFraming(line) && !mgdumpLine.MatchString(line) }
	switch {
	case i < 0 && (first[0] == noItems || first[0] == dumpStart && slices.ContainsFunc(first, EndsDump)):
		return metadump
	case i < 0:
		return list
	case metadumpLine.MatchString(first[i]), dumpRefusal.MatchString(first[i]):
		return metadump
	case slices.ContainsFunc(first, isOther):
		return list
	}
	return mgdump
}

// ErrBusy means that the crawler is at work for someone else.
var ErrBusy = errors.New("memcached's crawler is busy")

// DumpedKey returns the key on a line of a dump, or what the server said instead.
// The key does not keep the line in memory.
func DumpedKey(line string) (string, error) {
	field, _, _ := strings.Cut(line, " ")
	if key, isMetadump := strings.CutPrefix(field, "key="); isMetadump {
		if field == line {
			return "", fmt.Errorf("the dump is cut short in %.80q", line)
		}
		return Unescape(strings.Clone(key))
	}
	m := mgdumpLine.FindStringSubmatch(line)
	if m == nil {
		return "", refusal(line)
	}
	if m[2] == "" {
		return strings.Clone(m[1]), nil
	}
	binary, err := base64.StdEncoding.DecodeString(m[1])
	if err != nil {
		return "", fmt.Errorf("the key in %.80q is not base64: %w", line, err)
	}
	return string(binary), nil
}

// refusal explains a line that came in place of a key.
func refusal(line string) error {
	switch {
	case strings.HasPrefix(line, "BUSY"), line == "ERROR locked try again later":
		return ErrBusy
	case line == "CLIENT_ERROR lru crawler disabled":
		return errors.New(`memcached's LRU crawler, which lists the keys, is switched off; ` +
			`send the server "lru_crawler enable", or start it with -o lru_crawler`)
	case line == "ERROR metadump not allowed", line == "ERROR key dump not allowed":
		return errors.New("dumps are not allowed: memcached's -X (--disable-dumping) has switched them off; " +
			"start it without that, or take pairs of a key and its server from a client")
	}
	return fmt.Errorf("want a line of memcached's lru_crawler metadump or mgdump, not %.80q", line)
}

// Unescape decodes each %XX. A plus stays a plus.
func Unescape(key string) (string, error) {
	plain, err := url.PathUnescape(key)
	if err != nil {
		return "", fmt.Errorf("%.80q is not URL-escaped: %w", key, err)
	}
	return plain, nil
}
