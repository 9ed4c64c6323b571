package probe

import (
	"slices"
	"sync"

	"github.com/chash/chash/internal/core/nodeset"
)

// A merger holds back the nodes that the cursors have met, until no node that they
// have not met can be ahead.
type merger struct {
	streams []stream
	waiting []claim // a heap
	met     []int
}

// A stream is a cursor at a point that is yet to be looked at.
type stream struct {
	cursor
	heaviest uint64
	left     int // how many nodes that are up it has yet to meet
}

func (s *stream) bound() claim { return newClaim(s.distance, s.heaviest, -1) }

var mergers = sync.Pool{New: func() any { return new(merger) }}

// merge is Walk for nodes of several weights.
func (ix *Index) merge(p Probes, n int, wants, enough func(node int) bool) {
	m := mergers.Get().(*merger)
	for i := range ix.classes {
		class := &ix.classes[i]
		m.streams = append(m.streams, stream{heaviest: class.heaviest, left: class.live})
		m.streams[i].start(class.table, p, class.expected(n)+1)
		m.streams[i].next()
	}
	met := nodeset.NewRanking(m.met[:0], len(ix.nodes), len(ix.nodes))
	for {
		first := m.first(ix.nodes)
		if len(m.waiting) > 0 && (first < 0 || m.waiting[0].before(m.streams[first].bound(), ix.nodes)) {
			if enough(m.pop(ix.nodes)) {
				break
			}
			continue
		}
		s := &m.streams[first]
		if ix.isUp(s.node) && !met.Has(s.node) {
			met.Add(s.node)
			s.left--
			if wants == nil || wants(s.node) {
				m.push(newClaim(s.distance, ix.weight(s.node), s.node), ix.nodes)
			}
		}
		if s.left == 0 || !s.next() {
			m.streams = slices.Delete(m.streams, first, first+1)
		}
	}
	clear(m.streams) // the pool must not keep the tables alive
	m.streams, m.waiting, m.met = m.streams[:0], m.waiting[:0], met.End()
	mergers.Put(m)
}

// first returns the stream with the lowest bound, or -1 if all are spent.
func (m *merger) first(nodes nodeset.List) int {
	first := len(m.streams) - 1
	for i := range first {
		if m.streams[i].bound().before(m.streams[first].bound(), nodes) {
			first = i
		}
	}
	return first
}

func (m *merger) push(c claim, nodes nodeset.List) {
	m.waiting = append(m.waiting, c)
	heap, i := m.waiting, len(m.waiting)-1
	for ; i > 0 && c.before(heap[(i-1)/2], nodes); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = c
}

func (m *merger) pop(nodes nodeset.List) (node int) {
	heap, size := m.waiting, len(m.waiting)-1
	node, m.waiting = heap[0].node, heap[:size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].before(heap[child], nodes) {
			child++
		}
		if heap[size].before(heap[child], nodes) {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = heap[size]
	return node
}
