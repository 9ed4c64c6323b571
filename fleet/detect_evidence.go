package fleet

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/keyfile"
)

// The evidence is what Detect holds each candidate against.
type evidence struct {
	nodes  []chash.Node
	pairs  int      // how many were observed
	keys   []string // a sample of those, in random order
	owners []int    // where each key was found

	readings []reading // the first is that of the keys as given
	probes   []string
	couples  []couple
}

// A reading is a guess at what the client hashed of each key.
type reading struct {
	unescaped bool
	prefix    string
	keys      []string
}

func newEvidence(nodes []chash.Node, observed iter.Seq2[string, string]) (*evidence, error) {
	e, random := &evidence{nodes: nodes, probes: newProbes()}, rand.New(rand.NewPCG(1, 1))
	byName, longBytes := positions(nodes), 0
	for key, name := range observed {
		e.pairs++
		owner, ok := byName[name]
		if !ok {
			return nil, fmt.Errorf("%w: %.80q, given for key %.80q, is not in the list of nodes",
				chash.ErrUnknownNode, name, key)
		}
		if len(key) > longKey {
			longBytes += len(key)
		}
		if longBytes > maxLongBytes {
			return nil, fmt.Errorf("%w: the keys that are longer than %d bytes add up to more than %d bytes; "+
				"give fewer, as a few hundred keys are enough", chash.ErrTooLarge, longKey, maxLongBytes)
		}
		// Reservoir sampling. A key may be part of a large buffer, which a clone lets go.
		if len(e.keys) < maxPairs {
			e.keys, e.owners = append(e.keys, strings.Clone(key)), append(e.owners, owner)
		} else if i := random.IntN(e.pairs); i < maxPairs {
			e.keys[i], e.owners[i] = strings.Clone(key), owner
		}
	}
	if e.pairs == 0 {
		return nil, ErrNoKeys
	}
	random.Shuffle(len(e.keys), func(i, j int) {
		e.keys[i], e.keys[j], e.owners[i], e.owners[j] = e.keys[j], e.keys[i], e.owners[j], e.owners[i]
	})

	e.couples = e.findCouples()
	e.readings = []reading{{keys: e.keys}}
	if plain := unescapeAll(e.keys); plain != nil {
		e.readings = append(e.readings, reading{unescaped: true, keys: plain})
	}
	for _, whole := range e.readings {
		e.readings = append(e.readings, whole.withoutPrefixes()...)
	}
	return e, nil
}

// unescapeAll returns nil if that changes no key, or if one is not URL-escaped.
func unescapeAll(keys []string) []string {
	plain := make([]string, len(keys))
	for i, key := range keys {
		var err error
		plain[i], err = keyfile.Unescape(key)
		if err != nil {
			return nil
		}
	}
	if slices.Equal(plain, keys) {
		return nil
	}
	return plain
}

// withoutPrefixes returns a reading for each prefix that nine keys in ten have. Past
// 16 bytes, it takes only those that end in a separator.
func (r reading) withoutPrefixes() (readings []reading) {
	sorted := slices.Sorted(slices.Values(r.keys))
	low, high := sorted[len(sorted)/20], sorted[len(sorted)-1-len(sorted)/20]
	for i := 0; i < min(len(low), len(high)) && low[i] == high[i] && len(readings) < 32; i++ {
		if i >= 16 && !strings.ContainsRune(":_-./|#@~}", rune(low[i])) {
			continue
		}
		trimmed := reading{r.unescaped, low[:i+1], make([]string, len(r.keys))}
		for j, key := range r.keys {
			trimmed.keys[j] = strings.TrimPrefix(key, trimmed.prefix)
		}
		readings = append(readings, trimmed)
	}
	return readings
}

// plainest returns the keys, unescaped if they can be.
func (e *evidence) plainest() []string {
	if len(e.readings) > 1 && e.readings[1].prefix == "" {
		return e.readings[1].keys
	}
	return e.keys
}

// agreed counts the pairs that some owners explain.
func (e *evidence) agreed(owners []int) (count int) {
	for i, owner := range owners[:min(len(owners), len(e.owners))] {
		if owner == e.owners[i] {
			count++
		}
	}
	return count
}

// isClose reports whether so many pairs are at least four in five.
func (e *evidence) isClose(agreed int) bool { return 5*agreed >= 4*len(e.keys) }

// The probes are valid memcached keys of the shapes on which clients differ.
var probeShapes = []struct{ prefix, kind string }{
	{"probe:", ""},
	{"p", ""},
	{"probe:{tag}:", "keys with a hash tag"},
	{"probe:é:", "non-ASCII keys"},
	{"a/somewhat/longer/probe/of/more/than/32/bytes/", "long keys"},
	{"/a/b/", "keys that start with a slash"},
}

const probesOfAShape = 2000

func newProbes() (keys []string) {
	for i := range len(probeShapes) * probesOfAShape {
		keys = append(keys, probeShapes[i/probesOfAShape].prefix+strconv.Itoa(i*7919))
	}
	return keys
}
