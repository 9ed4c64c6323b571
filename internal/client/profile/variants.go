package profile

import (
	"maps"
	"slices"

	"github.com/chash/chash/internal/core/hashes"
)

// A Family is a client's variants for every combination of some settings.
type Family struct {
	Axes []Axis

	// MaxWeight is the most weight, beyond 1 a node, that is worth trying, where
	// each unit of it has a cost. Otherwise it is 0.
	MaxWeight int

	// ByPosition says that names play no part, and only the order of the list does.
	ByPosition bool

	// NeedsWeights says that it is worth trying only if some node has a weight above 1.
	NeedsWeights bool

	// Undetected says that it fills no fleet of servers, so only tests try it.
	Undetected bool
}

// What a unit of weight can cost, as a Family's MaxWeight.
const (
	WeightCostsAPoint = 1_000_000 // on a ring
	WeightCostsPoints = 10_000    // some dozens of them
	WeightCostsAHash  = 200       // in every lookup
)

// An Axis is the values to try for a setting. An empty one leaves it out.
type Axis struct {
	Setting string
	Values  []string

	// OfKeys says that the setting changes only how keys are hashed, so that
	// its values can share one ring.
	OfKeys bool

	// Minor says that a value is worth a mention only where it explains more keys.
	Minor bool

	// Affects reports whether a value makes a difference to a key. It is nil if
	// any key may do.
	Affects func(value, key string) bool
}

// Is tries the values, and not the default.
func Is(setting string, values ...string) Axis { return Axis{Setting: setting, Values: values} }

// Maybe tries the default, and then the values.
func Maybe(setting string, values ...string) Axis {
	return Axis{Setting: setting, Values: append([]string{""}, values...)}
}

// Among tries the default, which is fallback, and then the words for anything else.
func Among[T comparable](setting string, words map[string]T, fallback T) Axis {
	others := maps.Clone(words)
	maps.DeleteFunc(others, func(_ string, value T) bool { return value == fallback })
	return Maybe(setting, slices.Sorted(maps.Keys(others))...)
}

// OnKeys returns a with OfKeys set.
func (a Axis) OnKeys() Axis {
	a.OfKeys = true
	return a
}

// AsMinor returns a with Minor set.
func (a Axis) AsMinor() Axis {
	a.Minor = true
	return a
}

// UnsignedChar is the axis of the clients that are written in C.
var UnsignedChar = Axis{
	Setting: "unsigned_char", Values: []string{"", "true"}, Minor: true,
	Affects: func(_, key string) bool { return !hashes.IsASCII(key) },
}

// HashTag is the axis of a setting that takes the two bytes around a tag.
func HashTag(setting string) Axis {
	a := Maybe(setting, "{}", "[]", "()", "<>", "::", "$$").OnKeys().AsMinor()
	a.Affects = func(pair, key string) bool { return hashes.Tag(key, pair[0], pair[1]) != key }
	return a
}

// Settings returns every combination, less the values that affect none of the
// keys, as nothing could speak for those.
func (f Family) Settings(keys []string) []map[string]string {
	all := []map[string]string{{}}
	for _, a := range f.Axes {
		values := slices.DeleteFunc(slices.Clone(a.Values), func(value string) bool {
			affects := func(key string) bool { return a.Affects(value, key) }
			return value != "" && a.Affects != nil && !slices.ContainsFunc(keys, affects)
		})
		var next []map[string]string
		for _, settings := range all {
			for _, value := range values {
				settings := maps.Clone(settings)
				if value != "" {
					settings[a.Setting] = value
				}
				next = append(next, settings)
			}
		}
		all = next
	}
	return all
}

// Without returns a copy of settings that lacks those of the axes that match.
func (f Family) Without(settings map[string]string, match func(Axis) bool) map[string]string {
	rest := maps.Clone(settings)
	for _, a := range f.Axes {
		if match(a) {
			delete(rest, a.Setting)
		}
	}
	return rest
}
