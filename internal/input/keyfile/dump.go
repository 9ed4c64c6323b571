package keyfile

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
)

// A line of "lru_crawler metadump" is fields such as "key=user%3A1 exp=-1 la=17".
var (
	dumpLine       = regexp.MustCompile(`^key=\S+ (?:\S+=\S* )*exp=-?\d+`)
	dumpRefusal    = regexp.MustCompile(`^(?:BUSY|BADCLASS|ERROR|CLIENT_ERROR|SERVER_ERROR) [a-z ]+$`)
	escape         = regexp.MustCompile(`%[0-9A-F]{2}`)
	wouldBeEscaped = regexp.MustCompile(`[^\w%.~-]`).MatchString
)

// ErrBusy means that the crawler is at work for someone else.
var ErrBusy = errors.New("memcached's crawler is busy")

func startsDump(first []string) bool {
	if len(first) > 1 && first[0] == "OK" {
		first = first[1:]
	}
	return dumpLine.MatchString(first[0]) || dumpRefusal.MatchString(first[0])
}

// DumpedKey returns the key on a line of a dump, or what the server said instead.
func DumpedKey(line string) (string, error) {
	field, _, _ := strings.Cut(line, " ")
	key, ok := strings.CutPrefix(field, "key=")
	switch {
	case field == "BUSY":
		return "", ErrBusy
	case !ok:
		return "", fmt.Errorf("want a line of memcached's lru_crawler metadump, not %.80q", line)
	case field == line:
		return "", fmt.Errorf("the dump is cut short in %.80q", line)
	}
	return Unescape(key)
}

// Unescape decodes each %XX. A plus stays a plus.
func Unescape(key string) (string, error) {
	plain, err := url.PathUnescape(key)
	if err != nil {
		return "", fmt.Errorf("%.80q is not URL-escaped: %w", key, err)
	}
	return plain, nil
}
