package config

import (
	"fmt"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/nodeset"
)

// A Pool is a list of servers and how a proxy places keys on them.
type Pool struct {
	Name     string
	Client   string // with Settings, as compat.Client takes them
	Settings map[string]string
	Key      string // what the proxy takes from a request as the key, if that can be chosen
	Servers  []Server
	Warnings []string

	trim      trimmer
	keyPlace  string // the file and line that say what the key is
	hostDoubt string // a warning for a key that is a URI with a host, or ""
}

// A Server is one line of a pool. Several may have one name.
type Server struct {
	Name    string // as the operator knows it
	Spelled string // as the client's profile needs it
	Address string
	Weight  int
	Down    bool // it gets no keys, but keeps its place
}

// A trimmer returns the part of a key that the proxy hashes, and whether the key has that part.
type trimmer func(key string) (part string, found bool)

func wholeKey(key string) (string, bool) { return key, true }

// Doubt returns a warning if the proxy would change this key, or find nothing to hash in it, or else "".
func (p *Pool) Doubt(key string) string {
	if p.hostDoubt != "" && withoutHost(key) != key {
		return p.hostDoubt
	}
	if _, found := p.trim(key); found {
		return ""
	}
	return fmt.Sprintf("%s: the key %.80q lacks what %.80q takes from it, so %s sends such requests "+
		"to the servers in turn, and the answers for them do not hold", p.keyPlace, key, p.Key, p.Client)
}

// Live returns the servers that are up, each name once, with its whole weight.
func (p *Pool) Live() (nodes []chash.Node) {
	positions := make(map[string]int)
	for _, s := range p.Servers {
		if s.Down {
			continue
		}
		if _, ok := positions[s.Name]; !ok {
			positions[s.Name], nodes = len(nodes), append(nodes, chash.Node{Name: s.Name})
		}
		nodes[positions[s.Name]].Weight += s.Weight
	}
	return nodes
}

// IsPlain reports whether the client's profile over Live is the whole story.
func (p *Pool) IsPlain() bool {
	special := func(s Server) bool { return s.Down || s.Spelled != s.Name }
	return p.Client != "haproxy" && !slices.ContainsFunc(p.Servers, special) // HAProxy has ids, and trims keys
}

// Over returns the strategy that places keys as the pool does with s, on lists like
// that of Live. A server that such a list lacks is removed, and a new one is appended.
func (p *Pool) Over(s chash.Strategy) chash.Strategy {
	if p.IsPlain() {
		return s
	}
	return poolStrategy{p, s}
}

type poolStrategy struct {
	pool  *Pool
	inner chash.Strategy
}

func (s poolStrategy) New(nodes []chash.Node) (chash.Locator, error) {
	positions, err := nodeset.Positions(nodes)
	if err != nil {
		return nil, err
	}
	var members []chash.Member[int] // the value is a position in nodes
	var down []string
	listed := make([]bool, len(nodes))
	for _, server := range s.pool.Servers {
		node, stays := positions[server.Name]
		switch {
		case server.Down:
			down = append(down, server.Spelled)
		case stays:
			listed[node] = true
		default:
			continue
		}
		members = append(members, chash.Member[int]{Name: server.Spelled, Weight: server.Weight, Value: node})
	}
	for node, n := range nodes {
		if !listed[node] {
			members = append(members, chash.Member[int]{Name: n.Name, Weight: n.Weight, Value: node})
		}
	}
	cluster, err := chash.NewCluster(s.inner, members...)
	if err != nil {
		return nil, err
	}
	l := &poolLocator{slices.Clone(nodes), cluster, len(members) - len(down), s.pool.trim}
	return l, cluster.MarkDown(down...)
}

// A poolLocator needs a profile whose rank reaches every server, if some are down.
type poolLocator struct {
	nodes   []chash.Node
	cluster *chash.Cluster[int]
	up      int // how many of its members
	trim    trimmer
}

func (l *poolLocator) Nodes() []chash.Node      { return slices.Clone(l.nodes) }
func (l *poolLocator) Locate(key string) string { return l.nodes[l.Index(key)].Name }

func (l *poolLocator) Index(key string) int {
	part, _ := l.trim(key)
	owner, _ := l.cluster.Lookup(part)
	return owner.Value
}

func (l *poolLocator) Rank(dst []int, key string, n int) []int {
	n = min(n, len(l.nodes))
	list, repeats := nodeset.NewRanking(dst, n, len(l.nodes)), l.up-len(l.nodes)
	part, _ := l.trim(key)
	for _, m := range l.cluster.Replicas(nil, part, n+repeats) {
		list.Add(m.Value)
	}
	return list.End()
}
