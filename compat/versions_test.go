package compat_test

import (
	"crypto/sha512"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// These tests are of the clients whose placement depends on their version, or on how they are used.

func TestVersionPicksTheProfile(t *testing.T) {
	const tls, spy = ",UseSslStream=true", "consistent ketama spy"
	ketama, md5 := compat.ModeKetama, compat.HashMD5
	for p, want := range map[line]chash.Strategy{
		"enyim-core" + tls:                  compat.EnyimCore{UseSslStream: true},
		"enyim-core,version=3.10" + tls:     compat.ResolvedEnyimCore{},
		"enyim-core,version=v3.4.2" + tls:   compat.ResolvedEnyimCore{},
		"enyim-core,version=3.4.1":          compat.EnyimCore{},
		"enyim-core,version=3.3":            compat.EnyimCore{},
		"enyim-core,version=3.2.4" + tls:    compat.EnyimCore{UseSslStream: true},
		"enyim-core,version=3.2.4":          compat.ResolvedEnyimCore{},
		"enyim-core,version=3.0.0":          compat.ResolvedEnyimCore{},
		"enyim-core,version=2.7.1" + tls:    compat.EnyimCore{Legacy: true, UseSslStream: true},
		"enyim-core,version=2.1.10":         compat.ResolvedEnyimCore{Legacy: true},
		"python-memcached,version=1.59":     compat.PythonMemcached{},
		"python-memcached,version=1.60":     compat.PythonMemcached160{},
		"elasticache,version=1.2":           compat.ElastiCache{},
		"elasticache,version=1.1.2":         compat.Spymemcached{},
		"pylibmc,clone=true":                compat.Pylibmc{},
		"pylibmc,clone=0,ketama_weighted=1": compat.Pylibmc{KetamaWeighted: true},
		"pylibmc,clone=1,ketama_weighted=1": compat.Pylibmc{Ketama: true, Hash: md5},

		"enyim-core,version=3.4.6,serverAddressMutations=7": compat.ResolvedEnyimCore{Mutations: 7},
		"elasticache,version=1.1.2,hash=KETAMA_HASH":        compat.Spymemcached{Hash: md5},
		"elasticache,locator=ketama,keep_names=true":        compat.NamedElastiCache{Mode: ketama},
		"pylibmc,clone=1,distribution=consistent weighted":  compat.Pylibmc{Distribution: "consistent"},
		"pylibmc,clone=1,ketama_weighted=1,distribution=" + spy: compat.Pylibmc{
			Ketama: true, Hash: md5, Distribution: spy,
		},
	} {
		if got := p.strategy(t); got != want {
			t.Errorf("%s: got %#v, want %#v", p, got, want)
		}
	}
}

func TestVersionsRefuseWhatTheyCannotFollow(t *testing.T) {
	for _, version := range []string{"", "3", "3.", "3.x", "3.-4", "3.4.6-beta", "3.4.6.0.0", "3.99999", "2.1.9"} {
		s, err := compat.Client("enyim-core", map[string]string{"version": version})
		if s != nil || !errors.Is(err, chash.ErrInvalidOption) || !strings.Contains(err.Error(), "version") {
			t.Errorf("version %q: got %v, %v", version, s, err)
		}
	}
	for _, s := range []chash.Strategy{compat.ResolvedEnyimCore{}, compat.NamedElastiCache{Mode: compat.ModeKetama}} {
		_, err := s.New(chash.Nodes("cache1:11211"))
		if !errors.Is(err, chash.ErrInvalidName) || !strings.Contains(err.Error(), "resolved address") {
			t.Errorf("%T with a host name: %v", s, err)
		}
	}
}

func TestGoldenRecordedVersions(t *testing.T) {
	keys := vectors.Keys(t)
	for _, c := range testkit.Decode[struct{ Cases []testkit.Case }](t, vectors, "versions.json").Cases {
		t.Run(c.Client+"/"+c.Name, func(t *testing.T) {
			if c.Check(t, client(t, c.Client, c.Settings), keys[:len(c.Owners)]) == 0 {
				t.Error("no answers")
			}
		})
	}
}

// replay checks a client, with more settings, against another's recordings of up to ten nodes.
func replay(t *testing.T, recorded string, as line, fits func(testkit.Case) bool) {
	keys, answers := vectors.Keys(t), 0
	for _, c := range vectors.Cases(t, recorded) {
		if len(c.Nodes) <= 10 && fits(c) {
			name, settings := parse(string(as))
			maps.Copy(settings, c.Settings)
			answers += c.Check(t, client(t, name, settings), keys[:len(c.Owners)])
		}
	}
	if answers < 3000 {
		t.Errorf("%s: only %d answers", as, answers)
	}
}

func TestGoldenVersionsThatShareARecording(t *testing.T) {
	replay(t, "spymemcached", "elasticache,version=1.1.2", func(testkit.Case) bool { return true })
	replay(t, "enyim-core", "enyim-core,version=3.4.6,UseSslStream=true", func(c testkit.Case) bool {
		return c.Settings["UseSslStream"] == "" && strings.HasPrefix(c.Nodes[0].Name, "10.") &&
			!strings.Contains(fmt.Sprint(c.Nodes), ".example")
	})
	replay(t, "python-memcached", "python-memcached,version=1.62", func(c testkit.Case) bool {
		clear(c.Extra) // those have the hash 0
		return true
	})
}

func TestGoldenPythonMemcachedKeepsAHashOfZero(t *testing.T) {
	for s, want := range map[chash.Strategy]int{compat.PythonMemcached{}: 1, compat.PythonMemcached160{}: 0} {
		if got := testkit.New(t, s, testkit.Nodes(2)).Index("key9348"); got != want {
			t.Errorf("%T: node %d, but the client chose %d", s, got, want)
		}
	}
}

var discovered = chash.Nodes("a.cache.example/10.0.0.1:11211", "b.cache.example/10.0.0.2:11211", "10.0.0.3:11211")

func TestGoldenNamedElastiCacheFollowsItsRule(t *testing.T) {
	word := func(text string, i int) uint32 {
		digest := sha512.Sum384([]byte(text))
		return binary.LittleEndian.Uint32(digest[4*i:])
	}
	points := make(map[uint32]int)
	for node, n := range discovered {
		for i := range 160 {
			points[word(fmt.Sprintf("%s-%d", n.Name, i/4), i%4)] = node
		}
	}
	sorted := slices.Sorted(maps.Keys(points))
	l := testkit.New(t, compat.NamedElastiCache{Mode: compat.ModeKetama}, discovered)
	for _, key := range vectors.Keys(t) {
		ceiling, _ := slices.BinarySearch(sorted, word(key, 0))
		if got, want := l.Index(key), points[sorted[ceiling%len(sorted)]]; got != want {
			t.Fatalf("key %q goes to node %d, want %d", key, got, want)
		}
	}
}

func TestDetectsVersions(t *testing.T) {
	keys := append(testkit.Keys(200), "key9348")
	for _, p := range []line{
		"elasticache,keep_names=true,locator=ketama",
		"elasticache,locator=ketama,version=1.1.2",
		"enyim-core,version=3.4.6",
		"pylibmc,clone=true,ketama_weighted=true",
		"python-memcached,version=1.62",
	} {
		t.Run(string(p), func(t *testing.T) {
			nodes := discovered
			if !strings.Contains(string(p), "keep_names") {
				testkit.OnlyLong(t)
				nodes = testkit.Nodes(3)
			}
			l, pairs := testkit.New(t, p.strategy(t), nodes), make(map[string]string)
			for _, key := range keys {
				pairs[key] = l.Locate(key)
			}
			d, err := fleet.Detect(nodes, maps.All(pairs))
			testkit.Must(t, err)
			isIt := func(c fleet.Candidate) bool { return lineOf(c.Name, c.Settings) == p }
			fits := func(m fleet.Match) bool { return m.Agreed == d.Checked && slices.ContainsFunc(m.Candidates, isIt) }
			if !slices.ContainsFunc(d.Matches, fits) {
				t.Errorf("%s: %+v", d.Verdict, d.Matches[0])
			}
		})
	}
}
