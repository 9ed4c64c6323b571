package compat

import (
	"cmp"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
)

// Stathat is the Go library stathat.com/c/consistent. It has no weights. Rank is GetN.
//
// The library's Remove deletes a shared point even if another node holds it. This
// is the ring of a list that was only added to.
type Stathat struct {
	NumberOfReplicas int  // points for each node; 0 means 20
	UseFnv           bool // the library has it only after v1.0.0
}

var stathat = profile.Describe("stathat", (*Stathat).settings,
	family{Axes: axes{profile.Maybe("UseFnv", "true")}},
)

func (s *Stathat) settings(set *settings) {
	set.Count("NumberOfReplicas", &s.NumberOfReplicas)
	set.Bool("UseFnv", &s.UseFnv)
}

// New implements [chash.Strategy].
func (s Stathat) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("NumberOfReplicas", &s.NumberOfReplicas, 20)
	b, err := o.Unweighted("stathat", nodes)
	if err := cmp.Or(err, profile.Fits(b, s.NumberOfReplicas, ring.MaxPoints)); err != nil {
		return nil, err
	}
	hash := profile.CRC32
	if s.UseFnv {
		hash = profile.FNV1a
	}
	labels := profile.NumberFirst(profile.LastFirst(b), profile.Names(b), "", profile.Each(s.NumberOfReplicas))
	return profile.New(b, hash, profile.Walk(b, profile.Points(hash, labels).Merged(ring.First).Lowered())), nil
}
