package compat

import (
	"errors"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
)

// Nginx is the hash directive of an upstream block in nginx 1.22. A node's name
// is the server's address exactly as in the block. List servers that are "down"
// too, and mark them down in a [chash.Cluster].
//
// For an empty key, and after 21 dead picks, nginx turns to round robin. Here
// the empty key is hashed like any other, and Rank goes on in list order.
type Nginx struct {
	Mode Mode // ModeModulo (the default) or ModeConsistent
}

var nginx = profile.Describe("nginx", (*Nginx).settings,
	family{ByPosition: true},
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{profile.Is("hash", "$key consistent")}},
)

func (s *Nginx) settings(set *settings) {
	set.Func("hash", func(value string) error {
		switch words := strings.Fields(strings.TrimSuffix(value, ";")); {
		case len(words) == 1 && strings.Contains(words[0], "$"):
			s.Mode = ModeModulo
		case len(words) == 2 && strings.Contains(words[0], "$") && strings.EqualFold(words[1], "consistent"):
			s.Mode = ModeConsistent
		default:
			return errors.New(`want "$key" or "$key consistent", with any variable for $key`)
		}
		return nil
	})
}

// New implements [chash.Strategy].
func (s Nginx) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeModulo, ModeConsistent)
	b, err := o.Nodes(nodes, map[Mode]int{ModeConsistent: ring.MaxPoints / 160, ModeModulo: ring.MaxBuckets}[s.Mode])
	if err != nil {
		return nil, err
	}
	var l *profile.Locator[uint32]
	if s.Mode == ModeModulo {
		l = profile.New(b, profile.CRC15, profile.Modulo(b.InOrder(), b.Weight))
		l.Rehash = profile.RetryBySum(profile.CRC15, 1)
	} else {
		r := nginxRing(b)
		l = profile.New(b, profile.CRC32, profile.OnRing[uint32](r))
		l.Rehash = func(_ string, last uint32, _ int) uint32 { return r.Ceiling(last).Hash + 1 } // the next point
	}
	l.Retries, l.ThenInOrder = 20, true
	return l, nil
}

// nginxRing chains a node's points: each is the hash of the address and the
// point before. Of equal points only the first node's is kept.
func nginxRing(b profile.Base) *ring.Ring {
	return profile.Chained(b, nginxLabelName, b.PerWeight(160)).Merged(ring.First).Ring()
}

// nginxLabelName joins the host and the port, which may be empty, with a zero byte.
func nginxLabelName(address string) string {
	const unix = "unix:"
	if len(address) >= len(unix) && strings.EqualFold(address[:len(unix)], unix) {
		return address[len(unix):] + "\x00"
	}
	if host, ok := strings.CutSuffix(strings.TrimRight(address, "0123456789"), ":"); ok {
		return host + "\x00" + address[len(host)+1:]
	}
	return address + "\x00"
}
