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

// A Set is the settings of one strategy. As with package flag, a caller
// declares each with its field, and then has Apply fill the fields.
type Set struct {
	owner  string // for errors
	values map[string]string
	known  []*Setting
}

// NewSet returns the set that will apply values.
func NewSet(owner string, values map[string]string) *Set { return &Set{owner: owner, values: values} }

// A Setting is a name, and what to do with its value.
type Setting struct {
	name    string
	take    func(value string) error
	refused bool // so not worth listing
}

// An Error is an ErrInvalidOption whose cause a caller can have apart.
type Error struct{ Cause error }

func (e Error) Error() string   { return fmt.Sprintf("%v: %v", nodeset.ErrInvalidOption, e.Cause) }
func (e Error) Unwrap() []error { return []error{nodeset.ErrInvalidOption, e.Cause} }

// Apply passes each value to its setting, in the order in which those were
// declared. The letter case of names does not matter.
func (s *Set) Apply() error {
	given := make([]string, len(s.known)) // the spelling of each name
	for _, name := range slices.Sorted(maps.Keys(s.values)) {
		i := slices.IndexFunc(s.known, func(k *Setting) bool { return spells(name, k.name) })
		switch {
		case i < 0:
			return Error{fmt.Errorf("%s has no setting %q; %s", s.owner, name, s.list())}
		case given[i] != "":
			return Error{fmt.Errorf("%s is given both %q and %q", s.owner, given[i], name)}
		}
		given[i] = name
	}
	for i, name := range given {
		if name == "" {
			continue
		}
		if err := s.known[i].take(s.values[name]); err != nil {
			return Error{fmt.Errorf("%s setting %s=%q: %w", s.owner, s.known[i].name, s.values[name], err)}
		}
	}
	return nil
}

// spells reports whether typed is the word, apart from letter case and outer spaces.
func spells(typed, word string) bool { return strings.EqualFold(word, strings.TrimSpace(typed)) }

func (s *Set) list() string {
	var names []string
	for _, k := range s.known {
		if !k.refused {
			names = append(names, k.name)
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

// Func declares a setting whose value goes to take.
func (s *Set) Func(name string, take func(value string) error) *Setting {
	k := &Setting{name: name, take: take}
	s.known = append(s.known, k)
	return k
}

// OneOf declares a setting whose value is one of the words.
func OneOf[T any](s *Set, name string, field *T, words map[string]T) *Setting {
	return s.Func(name, func(value string) (err error) {
		*field, err = Find(words, value)
		return err
	})
}

// Word declares a setting whose value is one of the words, and is kept as that text.
func (s *Set) Word(name string, field *string, words []string) *Setting {
	meanings := make(map[string]string)
	for _, word := range words {
		meanings[word] = word
	}
	return OneOf(s, name, field, meanings)
}

// Bool declares a setting that is true or false.
func (s *Set) Bool(name string, field *bool) { OneOf(s, name, field, Booleans(true, false)) }

// ParseBool reads the value of such a setting.
func ParseBool(value string) (bool, error) { return Find(Booleans(true, false), value) }

// Not declares a setting that is true or false, for a field with the opposite sense.
func (s *Set) Not(name string, field *bool) { OneOf(s, name, field, Booleans(false, true)) }

// Booleans returns the words for true and false, with the given meanings.
func Booleans[T any](yes, no T) map[string]T {
	return map[string]T{
		"true": yes, "t": yes, "yes": yes, "y": yes, "on": yes, "1": yes,
		"false": no, "f": no, "no": no, "n": no, "off": no, "0": no,
	}
}

// Count declares a setting that is a whole number from 1 up.
func (s *Set) Count(name string, field *int) { s.from(1, name, field) }

// Size is a Count that may also be 0, for the default.
func (s *Set) Size(name string, field *int) { s.from(0, name, field) }

func (s *Set) from(least int, name string, field *int) {
	s.Func(name, func(value string) (err error) {
		*field, err = strconv.Atoi(strings.TrimSpace(value))
		if err != nil || *field < least {
			return fmt.Errorf("want a whole number from %d up", least)
		}
		return nil
	})
}

// Number declares a setting that is a number above 0.
func (s *Set) Number(name string, field *float64) {
	s.Func(name, func(value string) (err error) {
		*field, err = strconv.ParseFloat(strings.TrimSpace(value), 64)
		if err != nil || !(*field > 0) {
			return errors.New("want a number above 0")
		}
		return nil
	})
}

// Text declares a setting that is taken as it stands.
func (s *Set) Text(name string, field *string) {
	s.Func(name, func(value string) error {
		*field = value
		if value == "" {
			return errors.New("it is empty; give a value or leave the setting out")
		}
		return nil
	})
}

func (s *Set) refuse(name string, check func(value string) error) {
	s.known = append(s.known, &Setting{name: name, take: check, refused: true})
}

// Refused declares a setting that is known, but has no valid value.
func (s *Set) Refused(name, why string) {
	s.refuse(name, func(string) error { return errors.New(why) })
}

// Off declares a setting that may only be false.
func (s *Set) Off(name, why string) {
	s.refuse(name, func(value string) error {
		if on, err := ParseBool(value); !on {
			return err
		}
		return errors.New(why)
	})
}

// Only declares a setting that may only have one value.
func (s *Set) Only(name, word, why string) {
	s.refuse(name, func(value string) error {
		if spells(value, word) {
			return nil
		}
		return errors.New(why)
	})
}

// Except makes k refuse some values for a reason of their own.
func (k *Setting) Except(why string, values ...string) {
	take := k.take
	k.take = func(value string) error {
		err := take(value)
		if err != nil && slices.ContainsFunc(values, func(word string) bool { return spells(value, word) }) {
			return fmt.Errorf("%s; %w", why, err)
		}
		return err
	}
}
