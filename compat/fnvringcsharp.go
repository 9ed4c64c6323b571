package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// FNVRingCSharp is the widely copied C# listing of a ring. It is
// [chash.FNVRing] without weights or failover. The listing throws if two points
// are equal; here the smaller name has the point.
type FNVRingCSharp struct{}

var fnvRingCSharp = profile.Describe[FNVRingCSharp]("fnv-ring-csharp", nil)

// New implements [chash.Strategy].
func (FNVRingCSharp) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Unweighted("fnv-ring-csharp", nodes)
	if err != nil {
		return nil, err
	}
	labels := profile.Numbered(b.ByName(), profile.Names(b), "-node", profile.Each(250))
	return profile.New(b, profile.MixedFNV, profile.Ceiling(profile.Points(profile.MixedFNV, labels))), nil
}
