// Package setting fills a strategy's fields from names and values in text.
package setting

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash/internal/core/nodeset"
)

// A Setting is a name, and what to do with its value.
type Setting struct {
	Name string
	Set  func(value string) error

	refused bool // so not worth listing
}

// An Error is an ErrInvalidOption whose cause a caller can have apart.
type Error struct{ Cause error }

func (e Error) Error() string   { return fmt.Sprintf("%v: %v", nodeset.ErrInvalidOption, e.Cause) }
func (e Error) Unwrap() []error { return []error{nodeset.ErrInvalidOption, e.Cause} }

// Apply passes each value to its setting, in the order of known. The letter
// case of names does not matter.
func Apply(owner string, values map[string]string, known ...Setting) error {
	given := make([]string, len(known)) // the spelling of each name
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.IndexFunc(known, func(s Setting) bool { return spells(name, s.Name) })
		switch {
		case i < 0:
			return Error{fmt.Errorf("%s has no setting %q; %s", owner, name, list(known))}
		case given[i] != "":
			return Error{fmt.Errorf("%s is given both %q and %q", owner, given[i], name)}
		}
		given[i] = name
	}
	for i, name := range given {
		if name == "" {
			continue
		}
		if err := known[i].Set(values[name]); err != nil {
			return Error{fmt.Errorf("%s setting %s=%q: %w", owner, known[i].Name, values[name], err)}
		}
	}
	return nil
}

// spells reports whether typed is the word, apart from letter case and outer spaces.
func spells(typed, word string) bool { return strings.EqualFold(word, strings.TrimSpace(typed)) }

func list(known []Setting) string {
	var names []string
	for _, s := range known {
		if !s.refused {
			names = append(names, s.Name)
		}
	}
	if len(names) == 0 {
		return "it has none"
	}
	return "valid settings: " + strings.Join(names, ", ")
}

// Find returns the entry for a word, whatever its letter case, or an error that
// lists the words.
func Find[T any](words map[string]T, typed string) (T, error) {
	for word, value := range words {
		if spells(typed, word) {
			return value, nil
		}
	}
	var none T
	return none, fmt.Errorf("want one of %s", strings.Join(slices.Sorted(maps.Keys(words)), ", "))
}

// OneOf is a setting whose value is one of the words.
func OneOf[T any](name string, field *T, words map[string]T) Setting {
	return Setting{Name: name, Set: func(value string) (err error) {
		*field, err = Find(words, value)
		return err
	}}
}

// Word is a setting whose value is one of the words, and is kept as that text.
func Word(name string, field *string, words []string) Setting {
	meanings := make(map[string]string)
	for _, word := range words {
		meanings[word] = word
	}
	return OneOf(name, field, meanings)
}

// Bool is a setting that is true or false.
func Bool(name string, field *bool) Setting { return OneOf(name, field, Booleans(true, false)) }

// Not is a setting that is true or false, for a field with the opposite sense.
func Not(name string, field *bool) Setting { return OneOf(name, field, Booleans(false, true)) }

// Booleans returns the words for true and false, with the given meanings.
func Booleans[T any](yes, no T) map[string]T {
	return map[string]T{
		"true": yes, "t": yes, "yes": yes, "y": yes, "on": yes, "1": yes,
		"false": no, "f": no, "no": no, "n": no, "off": no, "0": no,
	}
}

// Count is a setting that is a whole number from 1 up.
func Count(name string, field *int) Setting { return from(1, name, field) }

// Size is a Count that may also be 0, for the default.
func Size(name string, field *int) Setting { return from(0, name, field) }

func from(least int, name string, field *int) Setting {
	return Setting{Name: name, Set: func(value string) (err error) {
		*field, err = strconv.Atoi(strings.TrimSpace(value))
		if err != nil || *field < least {
			return fmt.Errorf("want a whole number from %d up", least)
		}
		return nil
	}}
}

// Number is a setting that is a number above 0.
func Number(name string, field *float64) Setting {
	return Setting{Name: name, Set: func(value string) (err error) {
		*field, err = strconv.ParseFloat(strings.TrimSpace(value), 64)
		if err != nil || !(*field > 0) {
			return errors.New("want a number above 0")
		}
		return nil
	}}
}

// Text is a setting that is taken as it stands.
func Text(name string, field *string) Setting {
	return Setting{Name: name, Set: func(value string) error {
		*field = value
		if value == "" {
			return errors.New("it is empty; give a value or leave the setting out")
		}
		return nil
	}}
}

// Refused is a setting that is known, but has no valid value.
func Refused(name, why string) Setting {
	return Setting{Name: name, Set: func(string) error { return errors.New(why) }, refused: true}
}

// Off is a setting that may only be false.
func Off(name, why string) Setting {
	return Setting{Name: name, refused: true, Set: func(value string) error {
		if on, err := Find(Booleans(true, false), value); !on {
			return err
		}
		return errors.New(why)
	}}
}

// Only is a setting that may only have one value.
func Only(name, word, why string) Setting {
	return Setting{Name: name, refused: true, Set: func(value string) error {
		if spells(value, word) {
			return nil
		}
		return errors.New(why)
	}}
}

// Then makes s call next once it has its value.
func (s Setting) Then(next func() error) Setting {
	set := s.Set
	s.Set = func(value string) error {
		if err := set(value); err != nil {
			return err
		}
		return next()
	}
	return s
}

// Except makes s refuse some values for a reason of their own.
func (s Setting) Except(why string, values ...string) Setting {
	set := s.Set
	s.Set = func(value string) error {
		err := set(value)
		if err != nil && slices.ContainsFunc(values, func(word string) bool { return spells(value, word) }) {
			return fmt.Errorf("%s; %w", why, err)
		}
		return err
	}
	return s
}
