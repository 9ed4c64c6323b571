package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// A progress keeps a line up to date while a long run lasts.
type progress struct {
	keys atomic.Int64
	done chan struct{}
	wg   sync.WaitGroup
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}

// showProgress starts the line, unless it would get in the way of what the user
// types, or of results that are printed as they come.
func (c *console) showProgress(in *input, streaming bool) {
	if t := c.terminals; t.stderr && (!t.stdin || in.file != "-") && (!t.stdout || !streaming) {
		c.progress.start(c.stderr, time.Tick(time.Second))
	}
}

func (p *progress) start(w io.Writer, seconds <-chan time.Time) {
	p.done = make(chan struct{})
	p.wg.Go(func() {
		for elapsed, line := 1, ""; ; elapsed++ {
			select {
			case <-seconds:
				line = fmt.Sprintf("%s read, %d s", count(int(p.keys.Load()), "key"), elapsed)
				fmt.Fprint(w, line, "\r") // so that other output starts at the margin
			case <-p.done:
				if line != "" {
					fmt.Fprintf(w, "%*s\r", len(line), "")
				}
				return
			}
		}
	})
}

// stop erases the line, if there is one.
func (p *progress) stop() {
	if p.done != nil {
		close(p.done)
		p.wg.Wait()
		p.done = nil
	}
}
