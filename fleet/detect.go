package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/nodeset"
)

// A Verdict says how far to trust the first match of a [Detection].
type Verdict string

// The verdicts.
const (
	Fits      Verdict = "fits"      // it alone agrees on every pair
	Ambiguous Verdict = "ambiguous" // so do others, or it may be luck
	NoFit     Verdict = "none"      // nothing agrees on every pair
)

// A Detection ranks the known placements by how well they explain observations.
type Detection struct {
	Verdict Verdict `json:"verdict"`
	Pairs   int     `json:"pairs"`   // how many were observed
	Checked int     `json:"checked"` // how many of those were used
	Matches []Match `json:"matches"` // best first; never empty

	// Witness is a key on which the first two matches differ, if both agree
	// on every pair. Observe where it goes to tell them apart.
	Witness string `json:"witness,omitempty"`

	// DifferOn names a kind of key, such as "non-ASCII keys", if the matches that
	// agree on every pair differ on no other. More keys of other kinds cannot help.
	DifferOn string `json:"differ_on,omitempty"`

	// Skipped says which strategies and clients could not be tried in full: each
	// entry is a name, a colon and the reason.
	Skipped []string `json:"skipped,omitempty"`
}

// A Match is the candidates that place these nodes identically, as far as the
// observed keys show, and 12,000 others of varied shapes if it agrees on four pairs
// in five. They may still differ in failover, and on other nodes.
type Match struct {
	Agreed     int         `json:"agreed"`     // of the checked pairs
	Candidates []Candidate `json:"candidates"` // those with fewer settings first

	// Proven says that it agrees on at least four pairs in five, and that luck cannot
	// explain that. The keys of a single node prove nothing.
	Proven bool `json:"proven"`

	// It agrees so well only if the keys are URL-decoded, if they then lose a prefix,
	// or if the nodes are in another order.
	Unescaped bool     `json:"unescaped,omitempty"`
	Prefix    string   `json:"prefix,omitempty"`
	Order     []string `json:"order,omitempty"`

	// Misses are the first few pairs that a proven match does not explain.
	Misses []Miss `json:"misses,omitempty"`

	owners []int // of the checked keys and the probes
}

// A Miss is a key that was found on one node, and that a match places on another.
type Miss struct {
	Key    string `json:"key"`
	Found  string `json:"found"`
	Placed string `json:"placed"`
}

// A Candidate is a strategy or a client, with its settings.
type Candidate struct {
	Name     string            `json:"name"`               // as NewStrategy takes it
	Settings map[string]string `json:"settings,omitempty"` // those that differ from the default
	Go       string            `json:"go"`                 // an expression of type chash.Strategy
}

// Detect keeps a sample of the keys, however many it sees, so only long ones can fill the memory.
const maxPairs, longKey, maxLongBytes = 10_000, 1 << 10, 16 << 20

// Detect finds the strategy or client that placed some keys, from pairs of a key
// and the name of the node that has it. Give the nodes in the client's spelling,
// with its weights, and a few hundred pairs or more. Of more than 10,000 pairs,
// it checks a random 10,000. If the keys of over 1 KiB add up to more than 16 MiB,
// it stops with [chash.ErrTooLarge].
//
// It tries every mode, hash and label format, with the default counts of points
// and slots, on all cores. It leaves out Kafka's partitioners, which fill no fleet
// of servers. If nothing fits as things stand, it allows for URL-escaped
// keys, a common prefix that was not hashed, and another order of the nodes.
//
// With more than 64 nodes it drops a candidate that is far off on the first keys.
// Where the weights add up to hundreds or thousands, it skips the placements that
// they would make slow, and says so.
func Detect(nodes []chash.Node, observed iter.Seq2[string, string]) (Detection, error) {
	return DetectWithProgress(nodes, observed, nil)
}

// DetectWithProgress is [Detect], but tells progress, unless that is nil, how many
// candidates it has tried. It makes one call at a time.
func DetectWithProgress(
	nodes []chash.Node, observed iter.Seq2[string, string], progress func(tried, total int),
) (Detection, error) {
	if _, err := nodeset.New(nodes, math.MaxInt); err != nil {
		return Detection{}, err
	}
	e, err := newEvidence(nodes, observed)
	if err != nil {
		return Detection{}, err
	}
	d := Detection{Pairs: e.pairs, Checked: len(e.keys)}
	groups, total := d.groupTrials(e)

	var mu sync.Mutex
	tried := 0
	inParallel(len(groups), func(i int) {
		e.try(groups[i], i == 0)
		mu.Lock()
		defer mu.Unlock()
		tried += len(groups[i])
		if progress != nil {
			progress(tried, total)
		}
	})
	d.collect(slices.Concat(groups...))
	d.judge(e)
	return d, nil
}

// groupTrials returns a trial for each candidate. Those of a group differ only in how they hash keys.
func (d *Detection) groupTrials(e *evidence) (groups [][]*trial, total int) {
	clients := profile.Clients(compat.Profiles())
	for _, o := range ownStrategies {
		clients = append(clients, o.client())
	}
	extraWeight := totalWeight(e.nodes) - float64(len(e.nodes))
	for _, c := range clients {
		for _, f := range c.Variants {
			if f.Undetected || f.NeedsWeights && extraWeight == 0 {
				continue
			}
			if f.MaxWeight > 0 && extraWeight > float64(f.MaxWeight) {
				d.skip(c.Name, "the weights are too large for its placements that grow with them")
				continue
			}
			byRing := make(map[string]int)
			for _, settings := range f.Settings(e.plainest()) {
				ring := fmt.Sprint(f.Without(settings, func(a profile.Axis) bool { return a.OfKeys }))
				if _, ok := byRing[ring]; !ok {
					byRing[ring], groups = len(groups), append(groups, nil)
				}
				t := &trial{Candidate: Candidate{Name: c.Name, Settings: settings}, family: f}
				groups[byRing[ring]] = append(groups[byRing[ring]], t)
				total++
			}
		}
	}
	return groups, total
}

func (d *Detection) skip(name, why string) {
	if note := name + ": " + why; !slices.Contains(d.Skipped, note) {
		d.Skipped = append(d.Skipped, note)
	}
}

// collect files each candidate under the match that places all keys as it does.
func (d *Detection) collect(trials []*trial) {
	fitsAsGiven := slices.ContainsFunc(trials, func(t *trial) bool { return t.asGiven.Agreed == d.Checked })
	for i, t := range trials {
		switch {
		case errors.Is(t.err, chash.ErrInvalidWeight):
			d.skip(t.Name, "invalid weight: these weights cannot be set")
		case t.err != nil:
			d.skip(t.Name, t.err.Error())
		}
		if fitsAsGiven {
			t.best = t.asGiven
		}
		outdone := func(plain *trial) bool { return t.isVariantOf(plain) && plain.best.compare(t.best) <= 0 }
		if t.best.owners == nil || slices.ContainsFunc(trials[:i], outdone) {
			continue
		}
		at := slices.IndexFunc(d.Matches, t.best.sameAs)
		if at < 0 {
			at, d.Matches = len(d.Matches), append(d.Matches, t.best)
		}
		d.Matches[at].Candidates = append(d.Matches[at].Candidates, t.Candidate)
	}

	simpler := func(a, b Candidate) int { return len(a.Settings) - len(b.Settings) }
	for _, m := range d.Matches {
		slices.SortStableFunc(m.Candidates, simpler)
	}
	slices.SortStableFunc(d.Matches, func(a, b Match) int {
		return cmp.Or(a.compare(b), simpler(a.Candidates[0], b.Candidates[0]))
	})
}

// compare puts first the match that explains more, or as much without another order.
func (m Match) compare(other Match) int {
	return cmp.Or(other.Agreed-m.Agreed, len(m.Order)-len(other.Order))
}

func (m Match) sameAs(other Match) bool {
	return m.Unescaped == other.Unescaped && m.Prefix == other.Prefix &&
		slices.Equal(m.Order, other.Order) && slices.Equal(m.owners, other.owners)
}
