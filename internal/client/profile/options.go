package profile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/nodeset"
)

// Options fills in the defaults of a profile's fields and checks them, in the
// order of the calls. It keeps the first error.
type Options[Mode, Hash ~string] struct{ err error }

// Forbid records an error if bad is true.
func (o *Options[_, _]) Forbid(bad bool, why string) {
	if bad && o.err == nil {
		o.err = setting.Error{Cause: errors.New(why)}
	}
}

// Mode takes the client's modes, the default first.
func (o *Options[Mode, _]) Mode(field *Mode, valid ...Mode) {
	*field = cmp.Or(*field, valid[0])
	o.Forbid(!slices.Contains(valid, *field), fmt.Sprintf("the client has no Mode %q; want one of %v", *field, valid))
}

// Hash takes the client's default, and its word for each of its hashes.
func (o *Options[_, Hash]) Hash(field *Hash, fallback Hash, words map[string]Hash) {
	*field = cmp.Or(*field, fallback)
	valid := slices.Sorted(maps.Values(words))
	o.Forbid(!slices.Contains(valid, *field), fmt.Sprintf("the client has no Hash %q; want one of %v", *field, valid))
}

// Word takes the values of a field that is text. The empty one is valid too.
func (o *Options[_, _]) Word(name, field string, valid []string) {
	o.Forbid(field != "" && !slices.Contains(valid, field), fmt.Sprintf("%s is %q; want one of %q", name, field, valid))
}

// Count takes the default of a number up to 65,536.
func (o *Options[_, _]) Count(name string, field *int, fallback int) {
	o.UpTo(1<<16, name, field, fallback)
}

// UpTo takes the default of a number up to most.
func (o *Options[_, _]) UpTo(most int, name string, field *int, fallback int) {
	bad := *field < 0 || *field > most
	o.Forbid(bad, fmt.Sprintf("%s is %d; want 1 to %d", name, *field, most))
	if bad || *field == 0 {
		*field = fallback
	}
}

// Ordered takes a least and a most.
func (o *Options[_, _]) Ordered(leastName string, least int, mostName string, most int) {
	o.Forbid(least > most, fmt.Sprintf("%s is %d, above the %d of %s", leastName, least, most, mostName))
}

// Nodes returns the first error in the options, or else checks the nodes.
func (o *Options[_, _]) Nodes(nodes []chash.Node, maxWeight int) (Base, error) {
	if o.err != nil {
		return Base{}, o.err
	}
	return nodeset.New(nodes, maxWeight)
}

// Unweighted is Nodes for a client that has no weights.
func (o *Options[_, _]) Unweighted(client string, nodes []chash.Node) (Base, error) {
	b, err := o.Nodes(nodes, math.MaxInt)
	if err != nil {
		return b, err
	}
	for _, n := range nodes {
		if n.Weight > 1 {
			return b, fmt.Errorf("%w: node %q has the weight %d, but %s takes no weights",
				chash.ErrInvalidWeight, n.Name, n.Weight, client)
		}
	}
	return b, nil
}

// Fits checks a ring of so many points a node, on average, against its limit.
func Fits(b Base, pointsEach, most int) error {
	if len(b.List) > most/max(pointsEach, 1) {
		return fmt.Errorf("%w: %d nodes of %d points, and a ring holds %d",
			chash.ErrTooLarge, len(b.List), pointsEach, most)
	}
	return nil
}
