package main

import (
	"io"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

func TestEachVerdictHasItsWords(t *testing.T) {
	for _, c := range []struct {
		verdict       fleet.Verdict
		pairs, proven int
		want          string
	}{
		{fleet.Fits, 100, 1, "One placement fits all 100 pairs."},
		{fleet.Fits, 101, 1, "all 100 pairs chosen at random from 101."},
		{fleet.NoFit, 100, 1, "some come close"},
		{fleet.NoFit, 100, 0, "the best explains 40.00%"},
		{fleet.Ambiguous, 100, 0, "a fit may be luck"},
		{fleet.Ambiguous, 100, 2, `To tell the first two apart, see where the client puts "w"`},
	} {
		d := fleet.Detection{
			Verdict: c.verdict, Pairs: c.pairs, Checked: 100, Witness: "w", Matches: []fleet.Match{{Agreed: 40}},
		}
		mentions(t, verdict(d, c.proven, 2), c.want)
	}
}

func TestNearMissesAreShownOnlyIfNothingFits(t *testing.T) {
	for verdict, c := range map[fleet.Verdict]struct{ best, shown int }{fleet.Fits: {100, 1}, fleet.NoFit: {90, 3}} {
		d := fleet.Detection{Verdict: verdict, Checked: 100}
		for behind := range 5 {
			d.Matches = append(d.Matches, fleet.Match{Agreed: c.best - behind, Proven: true})
		}
		if got := provenMatches(d); len(got) != c.shown {
			t.Errorf("%v: got %+v, want the first %d", verdict, got, c.shown)
		}
	}
}

// The configured placement here puts a key on the node that it names.
type byName struct{ chash.Locator }

func (byName) Locate(key string) string { return key }

func TestAConfigurationFitsOnlyIfItExplainsEveryPair(t *testing.T) {
	busiest, twenty := strings.Repeat("a,a\n", 60), strings.Repeat("b,b\n", 20)
	for pairs, want := range map[string]bool{
		busiest + twenty: true, busiest + twenty[len("b,b\n"):]: false, busiest + twenty + "a,b\n": false,
	} {
		c := newConsole(strings.NewReader(pairs), io.Discard, io.Discard)
		o, err := newObserver(c, placement{nodes: chash.Nodes("a", "b")})
		testkit.Must(t, err)
		o.configured = byName{}
		count := 0
		for range o.watch(new(detectCommand)) {
			count++
		}
		if o.err != nil || o.configFits(count) != want {
			t.Errorf("%d of %d pairs agree, want %v; %v", o.agreed, count, want, o.err)
		}
	}
}
