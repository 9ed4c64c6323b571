package chash

import (
	"slices"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
)

// HashTags returns a strategy that keeps related keys on one node. It places a
// key where s places the key's tag, so "{user:7}:name" and "{user:7}:mail"
// both go to the owner of "user:7".
//
// As in Redis, the tag lies between the first '{' and the next '}'. A key
// without one, or with an empty one, is its own tag.
func HashTags(s Strategy) Strategy { return tagged{s} }

type tagged struct{ inner Strategy }

func (s tagged) New(nodes []Node) (Locator, error) { return newWrapped(s, nodes) }

func (s tagged) unwrap() Strategy { return s.inner }

func (s tagged) wrap(l Locator, _ []Node) (Locator, error) { return &taggedLocator{l}, nil }

type taggedLocator struct{ Locator }

func tag(key string) string { return hashes.Tag(key, '{', '}') }

func (l *taggedLocator) Locate(key string) string { return l.Locator.Locate(tag(key)) }
func (l *taggedLocator) Index(key string) int     { return l.Locator.Index(tag(key)) }

func (l *taggedLocator) Rank(dst []int, key string, n int) []int {
	return l.Locator.Rank(dst, tag(key), n)
}

func (l *taggedLocator) without(down []bool) ranker { return taggedRanker{without(l.Locator, down)} }

type taggedRanker struct{ inner ranker }

func (r taggedRanker) Index(key string) int { return r.inner.Index(tag(key)) }

func (r taggedRanker) Rank(dst []int, key string, n int) []int { return r.inner.Rank(dst, tag(key), n) }

var tagPool mem.Pool[string]

func (l *taggedLocator) IndexAll(dst []int, keys []string) []int {
	tags := tagPool.Get(min(len(keys), md5batch.Size))
	for batch := range slices.Chunk(keys, md5batch.Size) {
		for i, key := range batch {
			(*tags)[i] = tag(key)
		}
		dst = IndexAll(l.Locator, dst, (*tags)[:len(batch)])
	}
	clear(*tags) // the pool must not keep the keys alive
	tagPool.Put(tags)
	return dst
}
