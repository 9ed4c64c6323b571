package fleet

import (
	"slices"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/testkit"
)

func evidenceOf(t *testing.T, s chash.Strategy, nodes []chash.Node) *evidence {
	keys := testkit.Keys(fewKeys)
	owners := chash.IndexAll(testkit.New(t, s, nodes), nil, keys)
	return &evidence{nodes: nodes, keys: keys, owners: owners, readings: []reading{{keys: keys}}}
}

// With 15 bits of hash every point has many claims, and xmemcached picks another when nodes leave.
func TestACrowdedRingIsNotRuledOut(t *testing.T) {
	s := compat.Xmemcached{Mode: compat.ModeKetama, Hash: compat.HashCRC32}
	if evidenceOf(t, s, testkit.Nodes(130, 50)).ruledOut(&trial{family: ofPoints}, s) {
		t.Error("its own pairs rule it out")
	}
}

func TestNoRingIsRuledOutByItsOwnPairs(t *testing.T) {
	testkit.OnlyLong(t)
	nodes := testkit.Nodes(200, 1, 3)
	other := evidenceOf(t, chash.Jump{}, nodes)
	groups, _ := new(Detection).groupTrials(other)
	rings := slices.DeleteFunc(slices.Concat(groups...), func(c *trial) bool {
		return c.family.MaxWeight != profile.WeightCostsPoints
	})
	dropped := 0
	for _, c := range rings {
		s, _, err := NewStrategy(c.Name, c.Settings)
		testkit.Must(t, err)
		if evidenceOf(t, s, nodes).ruledOut(c, s) {
			t.Errorf("%v is ruled out", c.Candidate)
		}
		if other.ruledOut(c, s) {
			dropped++
		}
	}
	if 2*dropped <= len(rings) {
		t.Errorf("another strategy's pairs rule out only %d of %d", dropped, len(rings))
	}
}
