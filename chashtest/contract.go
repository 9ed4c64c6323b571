package chashtest

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"weak"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/mem"
)

// checkContract checks what every strategy and locator owes its caller.
func (c *trial) checkContract() {
	l := c.placed.Locator
	clear(l.Nodes())
	if got := l.Nodes(); !slices.Equal(got, c.nodes) {
		c.fail("contract", "Nodes gives %s after the caller's slices were cleared", describe(got))
	}
	if !c.samePlacement(c.place(c.nodes)) {
		c.fail("contract", "two locators for one list disagree")
	}
	c.checkKeys(c.keys)
	c.checkNumbers()
	c.checkRefusals()
}

// samePlacement reports whether other has the owners and ranks of c.placed.
func (c *trial) samePlacement(other placement) bool {
	differs := func(key string) bool {
		return !slices.Equal(c.placed.Rank(nil, key, math.MaxInt), other.Rank(nil, key, math.MaxInt))
	}
	return slices.Equal(c.placed.owners, other.owners) && !slices.ContainsFunc(c.keys, differs)
}

func (c *trial) checkKeys(keys []string) {
	l := c.placed.Locator
	want := []int{-1}
	for _, key := range keys {
		owner := l.Index(key)
		if owner < 0 || owner >= len(c.nodes) || l.Locate(key) != c.nodes[owner].Name {
			c.fail("contract", "key %.300q: Index is %d and Locate %q", key, owner, l.Locate(key))
		}
		rank := func(dst []int, n int) []int { return l.Rank(dst, key, n) }
		c.checkRank(ranked{fmt.Sprintf("key %.300q", key), owner, rank})
		want = append(want, owner)
	}
	if got := chash.IndexAll(l, []int{-1}, keys); !slices.Equal(got, want) {
		c.fail("contract", "IndexAll appends %v to [-1], but Index gives %v", got, want[1:])
	}
}

// checkOddKeys tries the keys that chance may miss.
func (c *trial) checkOddKeys() {
	c.checkKeys([]string{"", "\x00", "\xff", "{}", c.nodes[0].Name, strings.Repeat("k", 1025)})

	huge := strings.Repeat("k", 1<<16+1) // too slow to rank at every length
	owner := c.placed.Index(huge)
	if c.placed.Locate(huge) != c.nodes[owner].Name || !slices.Equal(c.placed.Rank(nil, huge, 1), []int{owner}) {
		c.fail("contract", "Index, Locate and Rank disagree on a key of %d bytes", len(huge))
	}
}

// A ranked is one key or number, with its owner and the means to rank it.
type ranked struct {
	what  string // for messages
	owner int
	rank  func(dst []int, n int) []int
}

func (c *trial) checkRank(r ranked) {
	whole := slices.Clone(r.rank(nil, math.MaxInt))
	if len(whole) == 0 || whole[0] != r.owner {
		c.fail("contract", "%s: Rank %s does not start with Index %d", r.what, describe(whole), r.owner)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(whole)))
	if len(distinct) < len(whole) || slices.Min(whole) < 0 || slices.Max(whole) >= len(c.nodes) {
		c.fail("contract", "%s: Rank %s repeats a node or is out of range", r.what, describe(whole))
	}
	if c.FullRank && len(whole) < len(c.nodes) {
		c.fail("FullRank", "%s: Rank is only %s", r.what, describe(whole))
	}
	for i, n := range rankLengths(len(c.nodes)) {
		prefix := whole[:max(0, min(n, len(whole)))]
		c.checkRankAppends(r, n, prefix, i%2*len(prefix))
		c.checkRankIsTheCallers(r, n, prefix)
	}
}

// rankLengths returns every length up to 13, and a few of those beyond.
func rankLengths(nodes int) []int {
	var lengths []int
	for n := -1; n < nodes; n += max(1, n-12) {
		lengths = append(lengths, n)
	}
	return append(lengths, nodes, nodes+1)
}

// checkRankAppends passes a used slice, with so much room to spare. What that
// holds already must stay, and must not count as taken.
func (c *trial) checkRankAppends(r ranked, n int, prefix []int, room int) {
	dst := slices.Repeat([]int{r.owner}, 1+room)[:1]
	want := append([]int{r.owner}, prefix...)
	if got := r.rank(dst, n); !slices.Equal(got, want) {
		c.fail("contract", "%s: Rank([%d], key, %d) is %s, want %s, with room for %d more in dst",
			r.what, r.owner, n, describe(got), describe(want), room)
	}
	if dst[0] != r.owner {
		c.fail("contract", "%s: Rank overwrites what dst holds", r.what)
	}
}

// checkRankIsTheCallers overwrites one result, which must not show in another.
func (c *trial) checkRankIsTheCallers(r ranked, n int, want []int) {
	first, second := r.rank(nil, n), r.rank(nil, n)
	for i := range first {
		first[i] = -1
	}
	if !slices.Equal(second, want) {
		c.fail("contract", "%s: Rank(nil, key, %d) returns memory of its own, or is not %s", r.what, n, describe(want))
	}
}

// checkLetsGoOfKeys lends keys to a new locator, and waits for the collector to free them.
func (c *trial) checkLetsGoOfKeys() {
	l := c.build(c.nodes)
	defer runtime.KeepAlive(l)
	lent := []weak.Pointer[byte]{
		lend("Rank", func(key string) { l.Rank(nil, key, 3) }),
		lend("Locate", func(key string) { l.Locate(key) }),
		lend("Index", func(key string) { l.Index(key) }),
	}
	for range 5 { // a sync.Pool takes two collections to empty
		runtime.GC()
		if !slices.ContainsFunc(lent, func(p weak.Pointer[byte]) bool { return p.Value() != nil }) {
			return
		}
	}
	c.fail("contract", "the locator keeps a key after the call; keep a strings.Clone of it instead")
}

func lend(method string, use func(key string)) weak.Pointer[byte] {
	key := []byte("only/lent/to/the/" + method) // a shorter one may share its memory with other objects
	use(mem.String(key))
	return weak.Make(&key[0])
}
