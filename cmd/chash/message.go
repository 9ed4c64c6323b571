package main

import (
	"errors"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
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
