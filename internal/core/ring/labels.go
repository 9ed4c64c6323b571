package ring

import (
	"strconv"

	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
)

// A Label appends the text that is hashed for point or digest i of a node.
type Label func(dst []byte, node, i int) []byte

// Numbered returns the usual label: the node's name, sep, and i in decimal.
func Numbered(name func(node int) string, sep string) Label {
	return func(dst []byte, node, i int) []byte {
		dst = append(dst, name(node)...)
		for j := range len(sep) { // too short to be worth a call of memmove
			dst = append(dst, sep[j])
		}
		switch {
		case i < 10:
			return append(dst, digit(i))
		case i < 100:
			return append(dst, digit(i/10), digit(i))
		case i < 1000:
			return append(dst, digit(i/100), digit(i/10), digit(i))
		}
		return strconv.AppendInt(dst, int64(i), 10)
	}
}

func digit(i int) byte { return '0' + byte(uint(i)%10) }

// Labels describes a ring by the texts that are hashed for its points.
type Labels struct {
	Order []int              // the nodes; an earlier one wins a shared point
	Count func(node int) int // how many labels the node has
	Label Label
}

// Points returns the points that hash appends, so many for each label. It gets
// up to [md5batch.Size] labels at a time, and room for all their points.
func (l Labels) Points(each int, hash func(dst []uint32, labels []string) []uint32) Points {
	count := func(node int) int { return each * l.Count(node) }
	return Sort(l.Order, count, func(dst []uint32) []uint32 {
		l.eachBatch(func(labels []string) { dst = hash(dst, labels) })
		return dst
	})
}

// Hashed returns the points that are the hash of each label.
func (l Labels) Hashed(hash func(string) uint32) Points {
	return l.Points(1, func(dst []uint32, labels []string) []uint32 {
		for _, label := range labels {
			dst = append(dst, hash(label))
		}
		return dst
	})
}

// Digested returns the points that are the first words, up to four, of
// each label's MD5.
func (l Labels) Digested(words int) Points {
	var digests [md5batch.Size]md5batch.Digest
	return l.Points(words, func(dst []uint32, labels []string) []uint32 {
		md5batch.SumAll(digests[:], labels)
		for i := range labels {
			for w := range words { // too few to be worth a call of memmove
				dst = append(dst, digests[i][w])
			}
		}
		return dst
	})
}

// eachBatch passes all labels to use, in order. They share one buffer, and are
// valid only during the call.
func (l Labels) eachBatch(use func(labels []string)) {
	var text []byte
	labels := make([]string, 0, md5batch.Size)
	for _, node := range l.Order {
		for i := range l.Count(node) {
			start := len(text)
			text = l.Label(text, node, i)
			labels = append(labels, mem.String(text[start:]))
			if len(labels) == cap(labels) {
				use(labels)
				text, labels = text[:0], labels[:0]
			}
		}
	}
	use(labels)
}
