package compat

import (
	"cmp"
	"slices"
	"strconv"
	"unicode/utf16"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// Xmemcached is the Java client xmemcached 2.4.9.
//
// Spell nodes as for [Spymemcached], except that the client looks up the name
// of an IP too: one that has a reverse name is "name/ip:port".
//
// Rank is the failover of the moment after a server dies. Unless NoFailover is
// set, the client then drops the server and rebuilds: remove the node to follow.
type Xmemcached struct {
	// Mode is the session locator: ModeModulo (the default), ModeKetama,
	// ModeElection, ModePHP or ModeLibmemcached. The last ignores weights, and
	// picks at random on a shared point, which here goes to the earlier node.
	Mode Mode

	// Hash is one of [Spymemcached]'s, HashElection, HashOneAtATime, HashMySQL, HashELF,
	// HashRS or HashLua. The default is HashMD5 for ModeKetama, HashElection for
	// ModeElection, HashOneAtATime for ModeLibmemcached, and otherwise HashNative.
	Hash Hash

	NginxLabels   bool // ModeKetama's cwNginxUpstreamConsistent
	GwhalinLabels bool // ModeKetama's gwhalin flag, with which the client always uses HashMD5
	NumReps       int  // ModeLibmemcached's points for each node; 0 means 100
	PoolSize      int  // connections to each node, which ModePHP and the rings count; 0 means 1
	NoFailover    bool // failureMode is on
}

var (
	xModes = map[string]Mode{
		"modulo": ModeModulo, "array": ModeModulo, "ketama": ModeKetama,
		"election": ModeElection, "php": ModePHP, "libmemcached": ModeLibmemcached,
	}
	xHashes = map[string]Hash{
		"NATIVE_HASH": HashNative, "CRC32_HASH": HashCRC32, "KETAMA_HASH": HashMD5, "ELECTION_HASH": HashElection,
		"FNV1_32_HASH": HashFNV32, "FNV1A_32_HASH": HashFNV32a, "FNV1_64_HASH": HashFNV64, "FNV1A_64_HASH": HashFNV64a,
		"ONE_AT_A_TIME": HashOneAtATime, "MYSQL_HASH": HashMySQL, "ELF_HASH": HashELF,
		"RS_HASH": HashRS, "LUA_HASH": HashLua,
	}
	xDefaultHashes = map[Mode]Hash{ModeKetama: HashMD5, ModeElection: HashElection, ModeLibmemcached: HashOneAtATime}
)

const xGwhalin = "gwhalinMemcachedJavaClientCompatibiltyConsistent" // sic

func anyXHash(fallback Hash) profile.Axis { return profile.Among("hash", xHashes, fallback) }

var xmemcached = profile.Describe("xmemcached", (*Xmemcached).settings,
	family{ByPosition: true, Axes: axes{anyXHash(HashNative)}},
	family{ByPosition: true, Axes: axes{profile.Is("locator", "php"), anyXHash(HashNative)}},
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{
		profile.Is("locator", "ketama"),
		anyXHash(HashMD5),
		profile.Maybe("cwNginxUpstreamConsistent", "true"),
	}},
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{
		profile.Is("locator", "ketama"),
		profile.Is(xGwhalin, "true"),
	}},
	family{Axes: axes{
		profile.Is("locator", "libmemcached"), anyXHash(HashOneAtATime), profile.Maybe("numReps", "160"),
	}},
	family{MaxWeight: profile.WeightCostsAHash, Axes: axes{profile.Is("locator", "election"), anyXHash(HashElection)}},
)

func (s *Xmemcached) settings(set *settings) {
	setting.OneOf(set, "locator", &s.Mode, xModes)
	setting.OneOf(set, "hash", &s.Hash, xHashes)
	set.Bool("cwNginxUpstreamConsistent", &s.NginxLabels)
	set.Bool(xGwhalin, &s.GwhalinLabels)
	set.Count("numReps", &s.NumReps)
	set.Count("connectionPoolSize", &s.PoolSize)
	set.Bool("failureMode", &s.NoFailover)
	set.Refused("resolveInetAddresses", "chash resolves nothing; leave it out, "+
		"and spell a node name/ip:port if the client knows its name, or else ip:port")
}

// New implements [chash.Strategy].
func (s Xmemcached) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeModulo, ModeKetama, ModeElection, ModePHP, ModeLibmemcached)
	o.Hash(&s.Hash, cmp.Or(xDefaultHashes[s.Mode], HashNative), xHashes)
	o.Forbid(s.Mode != ModeKetama && (s.NginxLabels || s.GwhalinLabels),
		"xmemcached has nginx and gwhalin labels only with the ketama locator")
	o.Forbid(s.Mode != ModeLibmemcached && s.NumReps != 0, "xmemcached has numReps only with the libmemcached locator")
	o.Count("NumReps", &s.NumReps, 100)
	o.Count("PoolSize", &s.PoolSize, 1)
	if s.GwhalinLabels {
		s.Hash = HashMD5
	}
	maxWeights := map[Mode]int{ModeKetama: ring.MaxPoints / 160, ModeElection: nodeset.MaxNodes}
	maxWeight := cmp.Or(maxWeights[s.Mode], ring.MaxBuckets)
	if s.Mode != ModeModulo {
		maxWeight = min(maxWeight, ring.MaxBuckets/s.PoolSize)
	}
	b, err := o.Nodes(nodes, maxWeight)
	if err != nil {
		return nil, err
	}

	switch s.Mode {
	case ModeElection:
		return s.election(b)
	case ModeKetama:
		return s.ring(b, s.ketamaPoints)
	case ModeLibmemcached:
		return s.ring(b, s.libmemcachedPoints)
	}
	placement := profile.Modulo(b.InOrder(), b.Weight)
	if s.Mode == ModePHP { // it lists every connection
		placement = profile.Modulo(b.InOrder(), b.PerWeight(s.PoolSize)).After(hashes.Bits15)
	}
	l := profile.New(b, javaHashers[s.Hash], placement)
	l.ThenInOrder = !s.NoFailover
	return l, nil
}

func (s Xmemcached) ring(b profile.Base, pointsOf func(profile.Base) (ring.Points, error)) (chash.Locator, error) {
	points, err := pointsOf(b)
	if err != nil {
		return nil, err
	}
	l := profile.New(b, javaHashers[s.Hash], profile.Ceiling(points))
	if !s.NoFailover {
		l.Retries, l.Rehash = len(b.List)*s.PoolSize, profile.RetryBySum(l.Hasher, 1)
	}
	return l, nil
}

func (s Xmemcached) ketamaPoints(b profile.Base) (points ring.Points, err error) {
	format := profile.JavaAddress.Text
	if s.NginxLabels {
		format = profile.JavaAddress.IPOddPort
	} else if s.GwhalinLabels {
		format = profile.JavaAddress.HostPort
	}
	names, err := profile.JavaNames(b, format)
	if err != nil {
		return nil, err
	}
	units := make([][]uint16, len(names))
	for i, name := range names {
		units[i] = utf16.Encode([]rune(name))
	}
	order := b.SortedBy(func(i, j int) int { return slices.Compare(units[i], units[j]) })

	if s.Hash == HashMD5 {
		points = profile.Numbered(order, names, "-", b.PerWeight(40)).Digested(4)
	} else {
		points = profile.Points(javaHashers[s.Hash], profile.Numbered(order, names, "-", b.PerWeight(160)))
	}
	// A shared point's own value picks among the claims, one for each connection.
	return points.Merged(func(claims ring.Points) ring.Point {
		return claims[claims[0].Hash/uint32(s.PoolSize)%uint32(len(claims))]
	}), nil
}

func (s Xmemcached) libmemcachedPoints(b profile.Base) (ring.Points, error) {
	names, err := profile.JavaNames(b, profile.JavaAddress.HostOddPort)
	if err := cmp.Or(err, profile.Fits(b, s.NumReps, ring.MaxPoints)); err != nil {
		return nil, err
	}
	return profile.Points(javaHashers[s.Hash], profile.Numbered(b.InOrder(), names, "-", profile.Each(s.NumReps))), nil
}

func (s Xmemcached) election(b profile.Base) (chash.Locator, error) {
	names, err := profile.JavaNames(b, profile.JavaAddress.Text)
	if err != nil {
		return nil, err
	}
	var entries []profile.Entry
	for node, name := range names {
		for i := range b.Weight(node) {
			entries = append(entries, profile.Entry{Prefix: name + "-" + strconv.Itoa(i), Place: node})
		}
	}
	score := profile.BestEntry(javaHashers[s.Hash], entries)
	l := &profile.Rendezvous{Base: b, Order: b.InOrder(), Score: score, ZeroLoses: true, NoFailover: s.NoFailover}
	return l, nil
}
