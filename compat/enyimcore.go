package compat

import (
	"cmp"
	"fmt"
	"net/netip"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
)

// EnyimCore is the .NET client EnyimMemcachedCore where it hashes its servers as they
// are configured: in 3.3.0 to 3.4.1, and in earlier versions if TLS is on. For all
// others, and so for 3.4.2 and later, use [ResolvedEnyimCore].
//
// A node's name is "host:port". It has no weights. Rank is as for [Enyim].
type EnyimCore struct {
	Legacy    bool // UseLegacyNodeLocator, and the only rule before 3.0.0
	Mutations int  // serverAddressMutations, the points for each node; 0 means 100

	// UseSslStream makes the client treat an IP as a host name, which has another
	// label. Set it too if the program passes IPs to AddServer as text.
	UseSslStream bool
}

// ResolvedEnyimCore is EnyimMemcachedCore where it resolves its servers before it
// hashes them: from 3.4.2 on, and in 2.1.10 to 3.2.4 unless TLS is on. Spell a node
// "ip:port", even if the client is given a name. Otherwise it is [EnyimCore].
type ResolvedEnyimCore struct {
	Legacy    bool // UseLegacyNodeLocator, and the only rule before 3.0.0
	Mutations int  // serverAddressMutations, the points for each node; 0 means 100
	_         struct{}
}

var enyimCore = profile.Client{
	Name:     "enyim-core",
	Settings: configureEnyimCore,
	Variants: []family{
		{Axes: axes{profile.Maybe("UseLegacyNodeLocator", "true"), profile.Maybe("UseSslStream", "true").AsMinor()}},
		{Axes: axes{profile.Is("version", "3.4.6"), profile.Maybe("UseLegacyNodeLocator", "true")}},
	},
}

func configureEnyimCore(set *settings) (chash.Strategy, error) {
	var s EnyimCore
	var v profile.Version
	set.Bool("UseLegacyNodeLocator", &s.Legacy)
	set.Count("serverAddressMutations", &s.Mutations)
	set.Bool("UseSslStream", &s.UseSslStream)
	set.Func("version", v.Set)
	if err := set.Apply(); err != nil {
		return nil, err
	}
	if v.Before(2, 1, 10) {
		return nil, fmt.Errorf("%w: chash knows enyim-core only from version 2.1.10 on", chash.ErrInvalidOption)
	}
	s.Legacy = s.Legacy || v.Before(3, 0, 0)
	if v.From(3, 4, 2) || v.Before(3, 3, 0) && !s.UseSslStream {
		return ResolvedEnyimCore{Legacy: s.Legacy, Mutations: s.Mutations}, nil
	}
	return s, nil
}

// New implements [chash.Strategy].
func (s EnyimCore) New(nodes []chash.Node) (chash.Locator, error) { return s.build(nodes, s.labelName) }

// New implements [chash.Strategy].
func (s ResolvedEnyimCore) New(nodes []chash.Node) (chash.Locator, error) {
	return EnyimCore{Legacy: s.Legacy, Mutations: s.Mutations}.build(nodes, profile.ResolvedEndPoint)
}

func (s EnyimCore) build(nodes []chash.Node, labelName func(name string) (string, error)) (chash.Locator, error) {
	var o options
	o.Count("Mutations", &s.Mutations, 100)
	b, err := o.Unweighted("enyim-core", nodes)
	if err := cmp.Or(err, profile.Fits(b, s.Mutations, ring.MaxPoints)); err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, labelName)
	if err != nil {
		return nil, err
	}
	if s.Legacy {
		return enyimDefault(b, names, s.Mutations), nil
	}
	labels := profile.NumberFirst(profile.LastFirst(b), names, "-", profile.Each(s.Mutations))
	return profile.New(b, profile.FNV1a, enyimPlacement(b, profile.Points(profile.FNV1a, labels))), nil
}

// labelName is how .NET prints an IPEndPoint or a DnsEndPoint.
func (s EnyimCore) labelName(name string) (string, error) {
	host, port, err := profile.SplitAddress(name)
	if err != nil {
		return "", err
	}
	if endPoint, err := netip.ParseAddrPort(host + ":" + port); err == nil && !s.UseSslStream {
		return endPoint.String(), nil
	}
	return "Unspecified/" + profile.Unbracket(host) + ":" + port, nil
}
