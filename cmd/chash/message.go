package main

import (
	"errors"
	"slices"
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

// message drops the library's name from an error, and spells its options as
// settings. It follows the chain of errors, so a file's name stays as it is.
func message(err error) string {
	text := err.Error()
	if slices.Contains(libraryErrors, err) {
		return strings.TrimPrefix(text, "chash: ")
	}
	for _, cause := range causes(err) {
		i := strings.LastIndex(text, cause.Error())
		if i < 0 {
			continue
		}
		rest := text[i+len(cause.Error()):]
		if slices.Contains(libraryErrors, cause) {
			rest = optionsAsSettings.Replace(rest)
		}
		text = text[:i] + message(cause) + rest
	}
	return text
}

// An errorList is several errors, each to be reported on a line of its own.
type errorList []error

func (l errorList) Error() string   { return errors.Join(l...).Error() }
func (l errorList) Unwrap() []error { return l }

func causes(err error) []error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()
	}
	if cause := errors.Unwrap(err); cause != nil {
		return []error{cause}
	}
	return nil
}
