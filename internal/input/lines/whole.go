package lines

import (
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/chash/chash"
)

// Whole yields the lines of a file that its reader holds whole, such as a list of
// servers or a configuration. It is as [Batches], but a CR alone ends a line too, UTF-16
// needs no mark, and nothing is unpacked. It stops reading with [chash.ErrTooLarge] once the file is
// found to have more than maxBytes, so an endless one costs no more than that.
func Whole(r io.Reader, file string, maxBytes int) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		for batch, err := range batches(&limited{r, maxBytes, maxBytes}, file, markUTF16) {
			if err != nil {
				yield("", err)
				return
			}
			for _, text := range batch {
				for line := range strings.SplitSeq(text, "\r") {
					if !yield(line, nil) {
						return
					}
				}
			}
		}
	}
}

// limited is like io.LimitedReader, but fails where that would cut a file short.
type limited struct {
	r           io.Reader
	limit, left int
}

func (l *limited) Read(p []byte) (n int, err error) {
	if l.left >= 0 {
		n, err = l.r.Read(p[:min(len(p), l.left+1)])
		l.left -= n
	}
	if l.left < 0 {
		return max(n-1, 0), fmt.Errorf("%w: the file has more than %d bytes", chash.ErrTooLarge, l.limit)
	}
	return n, err
}
