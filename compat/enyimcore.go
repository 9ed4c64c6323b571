package compat

import (
	"cmp"
	"net/netip"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/ring"
)

// EnyimCore is the .NET client EnyimMemcachedCore 3.4.6. A node's name is
// "host:port" as configured, and is not resolved. It has no weights. Rank is as
// for [Enyim].
type EnyimCore struct {
	Legacy    bool // UseLegacyNodeLocator, and the only rule before 3.0.0
	Mutations int  // serverAddressMutations, the points for each node; 0 means 100

	// UseSslStream makes the client treat an IP as a host name, which has another
	// label. Set it too if the program passes IPs to AddServer as text.
	UseSslStream bool
}

var enyimCore = profile.Client{
	Name:     "enyim-core",
	Settings: profile.Configure((*EnyimCore).settings),
	Variants: []profile.Family{
		{Axes: []profile.Axis{profile.Maybe("UseSslStream", "true").AsMinor()}},
		{Axes: []profile.Axis{
			profile.Is("UseLegacyNodeLocator", "true"),
			profile.Maybe("UseSslStream", "true").AsMinor(),
		}},
	},
}

func (s *EnyimCore) settings() []setting.Setting {
	return []setting.Setting{
		setting.Bool("UseLegacyNodeLocator", &s.Legacy),
		setting.Count("serverAddressMutations", &s.Mutations),
		setting.Bool("UseSslStream", &s.UseSslStream),
	}
}

// New implements [chash.Strategy].
func (s EnyimCore) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("Mutations", &s.Mutations, 100)
	b, err := o.Unweighted("enyim-core", nodes)
	if err := cmp.Or(err, profile.Fits(b, s.Mutations, ring.MaxPoints)); err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, s.labelName)
	if err != nil {
		return nil, err
	}
	if s.Legacy {
		return enyimDefault(b, names, s.Mutations), nil
	}
	points := profile.Points(profile.FNV1a, ring.Labels{
		Order: profile.LastFirst(b),
		Count: profile.Each(s.Mutations),
		Label: profile.NumberFirst(func(node int) string { return names[node] }, "-"),
	})
	return profile.New(b, profile.FNV1a, enyimPlacement(b, points)), nil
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
