package fleet

import (
	"strconv"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// Dumps come one server after another, so neither the sample nor its first keys may favor the start.
func TestTheSampleIsDrawnFromAllThePairs(t *testing.T) {
	nodes := chash.Nodes("a", "b")
	for _, each := range []int{maxPairs / 2, maxPairs} {
		e, err := newEvidence(nodes, func(yield func(string, string) bool) {
			for i := range 2 * each {
				if name := nodes[i/each].Name; !yield(name+strconv.Itoa(i), name) {
					return
				}
			}
		})
		testkit.Must(t, err)
		onB := 0
		for i, owner := range e.owners[:400] {
			onB += owner
			if !strings.HasPrefix(e.keys[i], nodes[owner].Name) {
				t.Fatalf("the key %s is taken to be on %s", e.keys[i], nodes[owner].Name)
			}
		}
		if onB < 150 || onB > 250 { // five standard deviations
			t.Errorf("of %d keys a node, %d of the first 400 are on b", each, onB)
		}
	}
}
