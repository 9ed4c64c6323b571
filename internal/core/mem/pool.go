package mem

import "sync"

// A Pool lends slices. Its zero value is ready for concurrent use.
type Pool[T any] struct{ pool sync.Pool }

// Get returns a slice of length n with arbitrary contents. A caller that
// appends to it should store the result back, so that the room is kept.
func (p *Pool[T]) Get(n int) *[]T {
	buf, ok := p.pool.Get().(*[]T)
	if !ok {
		buf = new([]T)
	}
	if cap(*buf) < n {
		*buf = make([]T, n)
	}
	*buf = (*buf)[:n]
	return buf
}

// Put takes back what Get returned.
func (p *Pool[T]) Put(buf *[]T) { p.pool.Put(buf) }
