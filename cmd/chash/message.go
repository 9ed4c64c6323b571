package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/input/lines"
)

// libraryErrors are those whose text starts with the library's name.
var libraryErrors = []error{
	chash.ErrNoNodes, chash.ErrInvalidName, chash.ErrDuplicateName, chash.ErrInvalidWeight,
	chash.ErrInvalidOption, chash.ErrTooLarge, chash.ErrUnknownNode, fleet.ErrNoKeys,
}

var optionsAsSettings = strings.NewReplacer(
	"Table.Slots", "slots", "Maglev.Slots", "slots", "Points is", "points is", "use MultiProbe", "use multiprobe")

// message spells an error for the command's user: without the library's name, and with its options as
// settings. That is only wording, and nothing is decided by it. A file's name comes first, and stays as it is.
func message(err error) string {
	text := err.Error()
	for _, kind := range libraryErrors {
		if i := strings.LastIndex(text, kind.Error()); i >= 0 && errors.Is(err, kind) {
			text = text[:i] + optionsAsSettings.Replace(text[i+len("chash: "):])
		}
	}
	return text
}

// An errorList is several errors, each to be reported on a line of its own.
type errorList []error

func (l errorList) Error() string   { return errors.Join(l...).Error() }
func (l errorList) Unwrap() []error { return l }

func (c *console) warn(warning string) { c.complain("warning: " + warning) }

// warnOnce passes over an empty warning, and one that it has given.
func (c *console) warnOnce(warning string) {
	if warning != "" && !slices.Contains(c.warned, warning) {
		c.warned = append(c.warned, warning)
		c.warn(warning)
	}
}

var spaceless = regexp.MustCompile(`[^ ]+`)

// complain breaks its lines only for a terminal, so that a script can search them.
// It quotes only the words that need it.
func (c *console) complain(text string) {
	if c.terminals.stderr {
		fmt.Fprint(c.stderr, fill("chash: ", strings.Split(text, " "), "  ", ""))
	} else {
		fmt.Fprintln(c.stderr, "chash:", spaceless.ReplaceAllStringFunc(text, lines.Quote))
	}
}
