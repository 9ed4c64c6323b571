// Package profile holds the parts from which package compat describes a client.
//
// A [Client] names it and says what detection should try. A [Locator] is its
// placement: a [Hasher] for keys, a [Placement] of hashes, and a rule for retries.
package profile

import (
	"iter"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/setting"
)

// A Client is all that is known of one client, besides its type in package compat.
type Client struct {
	Name     string
	Alias    string   // another name, if it has one
	Variants []Family // for detection to try; the first has the client's defaults

	// Settings declares the client's settings, applies them, and returns the strategy that they make.
	Settings func(set *setting.Set) (chash.Strategy, error)
}

// Describe returns the usual Client, whose settings, which may be nil, fill an S.
// With no variants, detection tries only its defaults.
func Describe[S chash.Strategy](name string, settings func(*S, *setting.Set), variants ...Family) Client {
	if variants == nil {
		variants = []Family{{}}
	}
	configure := func(set *setting.Set) (chash.Strategy, error) {
		var s S
		if settings != nil {
			settings(&s, set)
		}
		err := set.Apply()
		return s, err
	}
	return Client{Name: name, Settings: configure, Variants: variants}
}

// New implements [chash.Strategy], with the client's default settings.
func (c Client) New(nodes []chash.Node) (chash.Locator, error) {
	s, err := c.Settings(setting.NewSet(c.Name, nil))
	if err != nil {
		return nil, err
	}
	return s.New(nodes)
}

// Clients returns what compat.Profiles yields, under the type that its signature does not show.
func Clients(profiles iter.Seq2[string, chash.Strategy]) (clients []Client) {
	for _, s := range profiles {
		clients = append(clients, s.(Client))
	}
	return clients
}

// Why a setting is refused.
const (
	NotReproduced  = "chash does not reproduce this mode"
	NoEffect       = "it has no effect on placement; leave it out"
	UnhashedPrefix = "the client does not hash the prefix; leave it out, and look keys up without it"
	Ejects         = "the client rebuilds without a dead server, which no rank can express; " +
		"leave it out, and remove dead nodes instead of marking them down"
)
