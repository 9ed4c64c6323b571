package spec_test

import (
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"testing"

	"github.com/chash/chash/internal/reference"
	"github.com/chash/chash/internal/testkit"
)

var plainHashes = map[string]reference.Hash{
	"xxhash": reference.XXHash, "murmur3": reference.Murmur3, "md5": reference.MD5, "crc32": reference.CRC32,
	"fnv1": reference.FNV1, "fnv1a": reference.FNV1a, "mixedfnv": reference.MixedFNV,
}

// A port is the reference, set up for one case.
type port struct {
	setup
	nodes  []reference.Node
	hash   reference.Hash
	ranker reference.Ranker

	points [][]uint32             // of each node, if the strategy has any
	table  []int                  // Maglev's
	note   func(k *key, h uint64) // fills in the steps between a key's hash and its rank
}

func newPort(t *testing.T, s setup) *port {
	p := &port{setup: s}
	for _, n := range s.Nodes {
		p.nodes = append(p.nodes, reference.Node{Name: n.Name, Weight: max(int(n.Weight), 1)})
	}
	p.hash = p.hashOr(t, reference.XXHash)
	switch s.Strategy {
	case "multiprobe":
		p.useProbes(p.count(t, "points", 128))
	case "ring":
		p.useCircle(reference.Ring(p.nodes, p.hash, p.count(t, "points", 160)))
	case "fnvring":
		p.hash = p.hashOr(t, reference.MixedFNV)
		p.useCircle(reference.FNVRing(p.nodes, p.hash))
	case "ketama":
		p.hash = p.hashOr(t, reference.MD5)
		p.useCircle(reference.Ketama(p.nodes))
	case "rendezvous":
		p.useScores()
	case "table":
		p.useSlots(reference.Table, p.count(t, "slots", 262144))
	case "maglev":
		slots := p.count(t, "slots", 262147)
		p.useSlots(reference.Maglev, slots)
		p.table = reference.MaglevTable(p.nodes, slots)
	case "modulo":
		p.useBuckets(reference.Modulo, reference.ModuloBucket)
	case "jump":
		p.useBuckets(reference.Jump, reference.JumpBucket)
	case "jumpback":
		p.useBuckets(reference.JumpBack, reference.JumpBackBucket)
	default:
		t.Fatalf("the reference has no %q", s.Strategy)
	}
	return p
}

func (s setup) hashOr(t *testing.T, fallback reference.Hash) reference.Hash {
	if text, ok := s.Settings["seed"]; ok {
		return reference.Seeded(parse64(t, text))
	}
	if name, ok := s.Settings["hash"]; ok {
		return plainHashes[name]
	}
	return fallback
}

func (s setup) count(t *testing.T, setting string, fallback int) int {
	if text, ok := s.Settings[setting]; ok {
		return int(parse64(t, text))
	}
	return fallback
}

func parse64(t *testing.T, text string) uint64 {
	n, err := strconv.ParseUint(text, 0, 64)
	testkit.Must(t, err)
	return n
}

func (p *port) useProbes(points int) {
	p.ranker = reference.MultiProbe(p.nodes, points)
	for _, n := range p.nodes {
		p.points = append(p.points, reference.Points(n.Name, points))
	}
	p.note = func(k *key, h uint64) {
		k.Probes = reference.Probes(h)
		for _, points := range p.points {
			k.Distances = append(k.Distances, reference.Distance(points, k.Probes))
		}
	}
}

func (p *port) useCircle(c reference.Circle) {
	p.ranker, p.points = c.Rank, make([][]uint32, len(p.nodes))
	for _, point := range c {
		p.points[point.Node] = append(p.points[point.Node], point.Value)
	}
	p.note = func(k *key, h uint64) { k.Point = &c[c.Start(h)].Value }
}

func (p *port) useScores() {
	p.ranker = reference.Rendezvous(p.nodes, p.hash)
	p.note = func(k *key, h uint64) {
		for _, n := range p.nodes {
			score := reference.Score(h, p.hash(n.Name))
			k.Scores, k.Costs = append(k.Scores, hex64(score)), append(k.Costs, costBits(score, n.Weight))
		}
	}
}

func costBits(score uint64, weight int) string {
	return hex64(math.Float64bits(reference.Cost(score, weight)))
}

func (p *port) useSlots(strategy func([]reference.Node, int) reference.Ranker, slots int) {
	p.ranker = strategy(p.nodes, slots)
	p.note = func(k *key, h uint64) {
		slot := reference.Slot(h, slots)
		k.Slot = &slot
	}
}

func (p *port) useBuckets(strategy func([]reference.Node) reference.Ranker, pick func(uint64, uint32) uint32) {
	p.ranker = strategy(p.nodes)
	p.note = func(k *key, h uint64) {
		bucket := pick(h, uint32(reference.TotalWeight(p.nodes)))
		k.Bucket = &bucket
	}
}

// place works out all that the file says of a key.
func (p *port) place(t *testing.T, digits string) key {
	text := unhex(t, digits)
	if p.Settings["hash_tags"] == "true" {
		text = reference.Tag(text)
	}
	h := p.hash(text)
	k := key{Hex: digits, Hash: hex64(h), Rank: p.ranker(h)}
	p.note(&k, h)
	if p.Nodes[0].Zone != "" {
		k.Unspread = k.Rank
		k.Rank = reference.Spread(k.Unspread, func(node int) string { return p.Nodes[node].Zone })
	}
	return k
}

func asJSON(t *testing.T, k key) string {
	text, err := json.Marshal(k)
	testkit.Must(t, err)
	return string(text)
}

func TestReferenceRanks(t *testing.T) {
	for _, c := range read(t).Cases {
		t.Run(c.title(), func(t *testing.T) {
			p := newPort(t, c.setup)
			if c.Points != nil && !reflect.DeepEqual(p.points, c.Points) {
				t.Errorf("the points are %v, want %v", p.points, c.Points)
			}
			if c.Table != nil && !reflect.DeepEqual(p.table, c.Table) {
				t.Errorf("the table is %v, want %v", p.table, c.Table)
			}
			for _, want := range c.Keys {
				if got, want := asJSON(t, p.place(t, want.Hex)), asJSON(t, want); got != want {
					t.Errorf("got %s, want %s", got, want)
				}
			}
		})
	}
}

func TestReferenceHashes(t *testing.T) {
	for _, row := range read(t).Hashes {
		for name, want := range row.Hashes {
			if got := hex64(plainHashes[name](unhex(t, row.Hex))); got != want {
				t.Errorf("%s of %s is %s, want %s", name, row.Hex, got, want)
			}
		}
	}
}

func TestGoldenLogarithms(t *testing.T) {
	for _, l := range read(t).Logarithms {
		if got := costBits(parse64(t, l.Score), 1); got != l.Cost {
			t.Errorf("the cost of %s is %s, want %s", l.Score, got, l.Cost)
		}
	}
}
