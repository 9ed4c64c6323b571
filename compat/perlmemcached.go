package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
)

// PerlMemcached is Perl's Cache::Memcached 1.30. Only the order and the weights of
// the nodes matter. It does not hash its namespace, so look keys up without that.
//
// Rank is the 20 tries of a write. The client's get makes one more, and ignores no_rehash.
type PerlMemcached struct {
	NoFailover bool // no_rehash is set

	_ struct{}
}

var perlMemcached = profile.Describe("perl-memcached", (*PerlMemcached).settings, family{ByPosition: true})

func (s *PerlMemcached) settings(set *settings) {
	var unhashed string
	set.Bool("no_rehash", &s.NoFailover)
	set.Text("namespace", &unhashed)
}

// New implements [chash.Strategy].
func (s PerlMemcached) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Nodes(nodes, ring.MaxBuckets)
	if err != nil {
		return nil, err
	}
	l := profile.New(b, profile.CRC15, profile.Modulo(b.InOrder(), b.Weight))
	if !s.NoFailover {
		l.Retries, l.Rehash = 19, profile.RetryBySum(profile.CRC15, 1)
	}
	return l, nil
}
