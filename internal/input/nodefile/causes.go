package nodefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chash/chash"
)

// Some faults make a format stumble on another line, or in another way, than their
// own. For a file that was refused, each of these returns the real cause, or nil.

var inventoryHost = regexp.MustCompile(`^\s*[^\s=]+\s(?:.*\s)?ansible_\w+=`)

func (f *file) inventoryError(lines []line) error {
	i := slices.IndexFunc(lines, func(l line) bool { return inventoryHost.MatchString(l.text) })
	if i < 0 {
		return nil
	}
	return f.errorAt(lines[i], errors.New("this is an Ansible inventory, which does not say what the client hashes; "+
		"write the servers as the client has them, one on each line, without groups or variables"))
}

func isOddSpace(r rune) bool { return r != ' ' && unicode.Is(unicode.Zs, r) }

// oddSpaceError blames a no-break space or the like, if the file reads with plain ones.
func (f *file) oddSpaceError(lines []line) error {
	i := slices.IndexFunc(lines, func(l line) bool { return strings.ContainsFunc(l.text, isOddSpace) })
	if i < 0 {
		return nil
	}
	plain := func(r rune) rune {
		if isOddSpace(r) {
			return ' '
		}
		return r
	}
	var mended []line
	for _, l := range lines {
		l.text = strings.Map(plain, l.text)
		if !blankLine.MatchString(l.text) {
			mended = append(mended, l)
		}
	}
	if _, err := trial().read(mended); err != nil {
		return nil //nolint:nilerr // the fault is another
	}
	text := lines[i].text
	space, _ := utf8.DecodeRuneInString(text[strings.IndexFunc(text, isOddSpace):])
	return f.errorAt(lines[i], fmt.Errorf("%w: %.80q holds %U, a no-break space or the like; "+
		"replace each in the file with a plain space", chash.ErrInvalidName, text, space))
}
