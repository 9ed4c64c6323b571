package nodefile

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/chash/chash"
)

// An inline list is a connection string: servers with commas, semicolons or spaces
// between them, maybe as the value of a setting, and maybe in brackets or quotes.

var (
	inlineSetting = regexp.MustCompile(`^\s*(?:export\s+)?([\pL_][\w.-]*)(?:\s*=\s*|:\s+)`)
	inlineComment = regexp.MustCompile(`\s+#.*`)
	inlineScheme  = regexp.MustCompile(`^[a-z+]+://`)
	numberLike    = regexp.MustCompile(`^[-+]?\d*[.]?\d*(?:[eE]\d+|[%xkKMG]B?)?$`)
	hasPortNumber = regexp.MustCompile(`^.+:\d+$`).MatchString

	// An item that opens a bracket or a quote and does not close it, or the reverse.
	unpaired = regexp.MustCompile(`^[[({<“‘\x60][^\])}>”’\x60]*$|^[^[({<“‘\x60]*[\])}>”’\x60]$`)
)

func inlineItems(l line) []string {
	text := inlineSetting.ReplaceAllString(inlineComment.ReplaceAllString(l.text, ""), "")
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") && !startsWithIPv6(text) {
		text = text[1 : len(text)-1]
	}
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t,;\"'", r) })
}

func startsWithIPv6(text string) bool {
	ip, _, _ := strings.Cut(strings.TrimPrefix(text, "["), "]")
	_, err := netip.ParseAddr(ip)
	return err == nil && strings.Contains(ip, ":")
}

// isInline takes care not to see two servers in a name and a bad weight, or in a
// name and its address.
func isInline(lines []line) bool {
	if len(lines) > 1 { // a list that is wrapped
		return all(lines, func(l line) bool {
			mayBeComment := strings.HasPrefix(strings.TrimSpace(l.text), ";")
			return !mayBeComment && all(inlineItems(l), hasPortNumber)
		})
	}
	items := inlineItems(lines[0])
	if len(items) < 2 {
		return len(items) == 1 && inlineSetting.MatchString(lines[0].text) && isAddress(items[0])
	}
	isHost := func(item string) bool { return isAddress(item) || strings.ContainsAny(item, "0123456789=") }
	bareWords := !slices.ContainsFunc(items, isHost) && strings.ContainsAny(lines[0].text, ",;")
	return !slices.ContainsFunc(items, numberLike.MatchString) && (all(items, isHost) || bareWords)
}

func parseInline(f *file, lines []line) error {
	f.warnOfSettings(lines)
	for _, l := range lines {
		items := inlineItems(l)
		if len(items) > 1 && !inlineScheme.MatchString(items[1]) { // one scheme for the whole list
			items[0] = inlineScheme.ReplaceAllString(items[0], "")
		}
		for i, item := range items {
			e, err := itemEntry(l, item)
			switch {
			case strings.ContainsAny(item, "=?@"): // it may hold a password, so it is not quoted
				err = fmt.Errorf("%w: item %d of the list has an option or a login; keep only host:port, "+
					"or host:port:weight", chash.ErrInvalidName, i+1)
			case unpaired.MatchString(item):
				err = fmt.Errorf("%w: %.80q has a bracket or a quote of the list's; leave those out",
					chash.ErrInvalidName, item)
			}
			if err := f.add(l, e, err); err != nil {
				return err
			}
		}
	}
	return nil
}
