package chash

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/nodeset"
)

// build returns what s.New(nodes) would, for a strategy that may be the caller's own.
// It may start from old, which s made, or which is nil. If sameNodes is true, old has these
// very nodes, and only their zones can have changed.
func build(s Strategy, nodes []Node, old Locator, sameNodes bool) (Locator, error) {
	if sameNodes && core.ZonesOf(old) == nil {
		return old, nil
	}
	// A caller's struct that embeds one of these is of another type, and so keeps its own New.
	switch s := s.(type) {
	case nil:
		return nil, errNilStrategy
	case Ring:
		return s.build("-", nodes, old)
	case Ketama:
		return s.build(nodes, old)
	case FNVRing:
		return s.build(nodes, old)
	case Table:
		return s.build(nodes, old)
	case tagged:
		return s.build(nodes, old, sameNodes)
	case *zoned:
		return s.build(nodes, old, sameNodes)
	}
	l, err := s.New(slices.Clone(nodes))
	switch {
	case err != nil:
		return nil, err
	case l == nil:
		return nil, fmt.Errorf("%w: the strategy %T gave neither a locator nor an error", ErrInvalidOption, s)
	}
	if _, skips := l.(core.Skipper); skips && len(l.Nodes()) != len(nodes) {
		return struct{ Locator }{l}, nil // hides the abilities, which would trust its positions
	}
	return l, nil
}

// unwrap returns the locator inside a wrapper's, or nil.
func unwrap(l Locator) Locator {
	switch l := l.(type) {
	case *taggedLocator:
		return l.inner
	case *zonedLocator:
		return l.inner
	case *zonedHashLocator:
		return l.inner
	}
	return nil
}

// checkOptions reports a strategy that no member could ever be added to.
func checkOptions(s Strategy) error {
	switch s := s.(type) {
	case tagged:
		return checkOptions(s.inner)
	case *zoned: // its function is asked about no name that is made up
		if s.zone == nil {
			return errNilZone
		}
		return checkOptions(s.inner)
	}
	_, err := build(s, Nodes(nodeset.AnyName), nil, false)
	if errors.Is(err, ErrInvalidOption) || errors.Is(err, ErrTooLarge) {
		return err
	}
	return nil // it may only dislike that name
}
