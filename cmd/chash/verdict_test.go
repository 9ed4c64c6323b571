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

func TestANearMissIsReportedInFull(t *testing.T) {
	d := fleet.Detection{Verdict: fleet.NoFit, Pairs: 100, Checked: 100, Skipped: []string{"beit: why"}}
	d.Matches = []fleet.Match{{
		Agreed: 90, Proven: true, Order: []string{"b", "a"},
		Candidates: []fleet.Candidate{{Name: "x", Go: "X{A: 1, B: 2}"}, {Name: "y", Go: "Y{}"}},
		Misses:     []fleet.Miss{{Key: "k", Found: "a", Placed: "b"}},
	}}
	got := report(t, d, new(observer))
	mentions(t, got, "may part ways after a change", "which your list must follow: b a ",
		`(1 of 10): key is on placed on "k" a b `, "Not tried in full: beit: why")
	if !strings.Contains(got, " X{A: 1, B: 2}\n") {
		t.Errorf("the Go line is not as gofmt has it:\n%s", got)
	}
}

func TestAConfigurationThatAloneFitsMayBeLuck(t *testing.T) {
	for _, c := range []struct {
		verdict fleet.Verdict
		agreed  int
		luck    bool
	}{{fleet.NoFit, 10, true}, {fleet.NoFit, 9, false}, {fleet.Fits, 10, false}} {
		d := fleet.Detection{Verdict: c.verdict, Pairs: 10, Checked: 10, Matches: []fleet.Match{{}}}
		got := report(t, d, &observer{configured: byName{}, agreed: c.agreed})
		if strings.Contains(got, "That may be luck") != c.luck {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func report(t *testing.T, d fleet.Detection, o *observer) string {
	var stdout strings.Builder
	c := newConsole(nil, &stdout, io.Discard)
	printDetection(c, d, o)
	testkit.Must(t, c.stdout.Flush())
	return stdout.String()
}
