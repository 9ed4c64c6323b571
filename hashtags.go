package chash

import "github.com/chash/chash/internal/core"

// HashTags returns a strategy that keeps related keys on one node. It places a
// key where s places the key's tag, so "{user:7}:name" and "{user:7}:mail"
// both go to the owner of "user:7".
//
// As in Redis, the tag lies between the first '{' and the next '}'. A key
// without one, or with an empty one, is its own tag.
func HashTags(s Strategy) Strategy { return tagged{s} }

type tagged struct{ inner Strategy }

func (s tagged) New(nodes []Node) (Locator, error) { return s.build(nodes, nil, false) }

func (s tagged) build(nodes []Node, old Locator, sameNodes bool) (Locator, error) {
	inner, err := build(s.inner, nodes, unwrap(old), sameNodes)
	if err != nil {
		return nil, err
	}
	return &taggedLocator{core.Tagged{Inner: inner}, inner}, nil
}

type taggedLocator struct {
	core.Tagged
	inner Locator
}

func (l *taggedLocator) Locate(key string) string { return l.inner.Locate(core.HashTag(key)) }
func (l *taggedLocator) Nodes() []Node            { return l.inner.Nodes() }
