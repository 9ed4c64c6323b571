package chash_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// A base is a strategy without wrappers, with options that make it quick to build.
type base struct {
	name     string
	strategy chash.Strategy
	hash     chash.Hash // of its keys, if its locator is a HashLocator
}

var bases = []base{
	{"Modulo", chash.Modulo{}, chash.XXHash},
	{"Ketama", chash.Ketama{}, chash.MD5},
	{"FNVRing", chash.FNVRing{}, chash.MixedFNV},
	{"Ring", chash.Ring{Points: 4}, chash.XXHash},
	{"Ring with ties", chash.Ring{Hash: lowBits(8), Points: 3}, lowBits(8)},
	{"Jump", chash.Jump{}, chash.XXHash},
	{"JumpBack", chash.JumpBack{}, chash.XXHash},
	{"Rendezvous", chash.Rendezvous{}, chash.XXHash},
	{"Rendezvous with ties", chash.Rendezvous{Hash: lowBits(2)}, lowBits(2)},
	{"Table", chash.Table{Slots: 3000}, chash.XXHash},
	{"Maglev", chash.Maglev{Slots: 1009}, chash.XXHash},
	{"MultiProbe", chash.MultiProbe{Points: 8}, chash.XXHash},
	{"MultiProbe with ties", chash.MultiProbe{Points: 1}, chash.XXHash}, // among tiedNames
	{"a client that walks a ring", compat.Uhashring{Vnodes: 4}, nil},
	{"a client that gives up", compat.PHPMemcache{Mode: compat.ModeModulo, MaxFailoverAttempts: 4}, nil},
}

// Each pair of tiedNames has the same first point in MultiProbe, whose Hash does not reach
// names. The greater name is first, so that a tie that goes by position goes wrong.
var tiedNames = []string{
	"10.5.50.234:11211", "10.4.60.154:11211",
	"10.5.64.117:11211", "10.5.24.19:11211",
	"10.6.38.242:11211", "10.4.207.235:11211",
	"10.6.205.43:11211", "10.5.157.223:11211",
}

func TestTiedNamesTie(t *testing.T) {
	for pair := range slices.Chunk(tiedNames, 2) {
		l := testkit.New(t, chash.MultiProbe{Points: 1}, chash.Nodes(pair...))
		if slices.Contains(chash.IndexAll(l, nil, testkit.Keys(100)), 0) {
			t.Errorf("%s wins a key from %s", pair[0], pair[1])
		}
	}
}

type wrapper string

const (
	withTags  wrapper = "HashTags"
	withZones wrapper = "Zoned"                 // by the model's layout
	withRacks wrapper = "Zoned by rack"         // by rackOf
	embedded  wrapper = "a user's struct"       // that embeds the strategy
	opaque    wrapper = "a user's own locators" // with no methods but those of Locator
)

// In each list the innermost wrapper is first. A machine's random steps start with the last three.
var wrappings = [][]wrapper{
	{withZones, embedded}, {withZones, withTags}, {withTags}, {opaque, withZones}, {withRacks, withZones},
	{withZones, embedded, withTags}, {embedded}, {opaque}, {}, {withTags, withZones}, {withZones},
}

var rackOf = byHash(7)

func wrap(s chash.Strategy, wrappers []wrapper, zone func(name string) string) chash.Strategy {
	for _, w := range wrappers {
		switch w {
		case withTags:
			s = chash.HashTags(s)
		case withZones:
			s = chash.Zoned(s, zone)
		case withRacks:
			s = chash.Zoned(s, rackOf)
		case embedded:
			s = struct{ chash.Strategy }{s}
		case opaque:
			s = opaqueStrategy{s}
		}
	}
	return s
}

type opaqueStrategy struct{ inner chash.Strategy }

func (s opaqueStrategy) New(nodes []chash.Node) (chash.Locator, error) {
	defer clear(nodes)
	l, err := s.inner.New(nodes)
	return struct{ chash.Locator }{l}, err
}

// namePool has every name that the machine uses.
var namePool = slices.Concat(tiedNames, testkit.Names(testkit.Nodes(170)))

var placeInPool = func() map[string]int {
	places := make(map[string]int)
	for i, name := range namePool {
		places[name] = i
	}
	return places
}()

// A layout says which zone each name is in. It takes the pool two at a time, to keep tiedNames in pairs.
type layout struct {
	tiny  int // so many pairs at the start have a zone each
	zones int // the rest are dealt out to so many more
}

func (l layout) of(name string) string {
	pair := placeInPool[name] / 2
	if pair >= l.tiny {
		pair = l.tiny + pair%l.zones
	}
	return strconv.Itoa(pair)
}

var anyLayout = rapid.SampledFrom([]layout{{0, 3}, {1, 2}, {0, 2}, {3, 1}, {0, 17}, {30, 1}, {0, 1}, {0, 200}})

// An outage says which members are down, going through each zone in list order.
type outage struct {
	leftInFirst, leftInOthers int // how many are up at the start of the first name's zone, and of each other
	sparing                   int // beyond those, one in so many is up
}

func (o outage) hits(inFirstZone bool, placeInZone int) bool {
	left := o.leftInOthers
	if inFirstZone {
		left = o.leftInFirst
	}
	return placeInZone >= left && (placeInZone+1)%o.sparing != 0
}

const many = math.MaxInt

var anyOutage = rapid.SampledFrom([]outage{
	{2, many, many}, {many, many, many}, {1, many, many}, {5, many, many}, {0, many, many}, // the first zone suffers
	{0, 0, 11}, {2, 2, many}, {2, 0, 4}, {0, 0, 2}, {1, 1, many}, {4, 0, many}, {0, 0, many}, // all do
})

var (
	anyName   = rapid.SampledFrom(namePool[:10])
	anyNames  = rapid.SliceOfN(anyName, 0, 2)
	anyWeight = rapid.SampledFrom([]int{1, 0, 2, 3, 1, 2, 3, -1})
	anyMember = rapid.Custom(func(t *rapid.T) member {
		return member{anyName.Draw(t, "name"), anyWeight.Draw(t, "weight"), rapid.Int().Draw(t, "value")}
	})

	// Only a long list has zones so thin that a search treats them apart.
	anyList = rapid.Custom(func(t *rapid.T) []member {
		size := rapid.SampledFrom([]int{60, 9, 160, 30, 3, 1, 0}).Draw(t, "size")
		weights := rapid.SampledFrom([][]int{{1}, {0, 1, 2, 2, 3, 3}, {1, 1, 2, 3, 1, 1, 1, 1, 1, 12}})
		return poolList(size, weights.Draw(t, "weights")...)
	})
)

// poolList returns the first names of the pool as members, which take the weights in turn.
func poolList(size int, weights ...int) []member {
	list := make([]member, size)
	for i := range list {
		list[i] = member{namePool[i], weights[i%len(weights)], i}
	}
	return list
}

func nodesOf(list []member) (nodes []chash.Node) {
	for _, x := range list {
		nodes = append(nodes, chash.Node{Name: x.Name, Weight: x.Weight})
	}
	return nodes
}
