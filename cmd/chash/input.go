package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"iter"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/input/config"
	"github.com/chash/chash/internal/input/keyfile"
	"github.com/chash/chash/internal/input/lines"
)

// An input is the keys of a file, of stdin if the file is "-", or of a generated
// sample if there is no file.
type input struct {
	file   string
	sample int
	err    error // why the keys ended early

	unescape bool
	prefix   string // that the client does not hash

	pools []*config.Pool // that will place the keys, and have doubted none so far
}

const defaultSample = 1_000_000

func (in *input) define(flags *flag.FlagSet) {
	onceVar(flags, &in.file, "keys", "read keys from `file`, a list or a memcached dump; - is stdin")
	flags.BoolVar(&in.unescape, "unescape", false, "URL-decode the keys of a list, as those cut from a dump need")
	onceVar(flags, &in.prefix, "trim-prefix", "do not hash this `prefix` of the keys, as the client does not")
}

func (in *input) defineSample(flags *flag.FlagSet) {
	flags.Func("sample", "without -keys, generate `n` keys (default 1000000)", func(text string) (err error) {
		in.sample, err = strconv.Atoi(text)
		if err != nil || in.sample < 1 {
			return errors.New("want a whole number from 1 up")
		}
		return nil
	})
}

func (in *input) check() error {
	if in.file != "" && in.sample != 0 {
		return usageError{errors.New("give -keys or -sample, not both")}
	}
	return nil
}

func (in *input) name() string {
	if in.file == "-" {
		return "stdin"
	}
	return lines.Quote(in.file)
}

func (in *input) describe(keys int) string {
	if in.file == "" {
		return count(keys, "generated key")
	}
	return count(keys, "key") + " from " + clip(in.name())
}

// batches yields the file's keys as they arrive.
func (in *input) batches(c *console) iter.Seq[[]string] {
	const escaped = "the keys look URL-escaped, but are hashed as they are; if they are from a dump, add -unescape"
	keys := keyfile.Reader{Name: in.name(), Warn: c.warn, Unescape: in.unescape, Escaped: escaped}
	return in.read(c, "placing keys", &keys)
}

// read yields what keys finds in the file, and shows how much of that has been read.
func (in *input) read(c *console, phase string, keys *keyfile.Reader) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		r := c.stdin
		if in.file != "-" {
			f, err := os.Open(in.file)
			if err != nil {
				in.err = err
				return
			}
			defer func() { _ = f.Close() }() // it was only read
			r = f
		}
		for batch, err := range keys.Batches(c.progress.reading(phase, r)) {
			in.err = err
			in.review(c, batch)
			if err != nil || !yield(batch) {
				return
			}
		}
	}
}

// placedBy has the keys reviewed for p, if that is a proxy's.
func (in *input) placedBy(p placement) {
	if p.pool != nil {
		in.pools = append(in.pools, p.pool)
	}
}

// review warns, for each pool, of the first key that it doubts.
func (in *input) review(c *console, keys []string) {
	in.pools = slices.DeleteFunc(in.pools, func(pool *config.Pool) bool {
		for _, key := range keys {
			if doubt := pool.Doubt(strings.TrimPrefix(key, in.prefix)); doubt != "" {
				c.warnOnce(doubt)
				return true
			}
		}
		return false
	})
}

func (in *input) keys(c *console) iter.Seq[string] {
	return func(yield func(string) bool) {
		if in.file == "" {
			size := cmp.Or(in.sample, defaultSample)
			c.progress.begin("placing keys", size, "")
			for key := range fleet.Sample(size) {
				c.progress.done.Add(1)
				if !yield(key) {
					return
				}
			}
			return
		}
		for batch := range in.batches(c) {
			for _, key := range batch {
				if !yield(key) {
					return
				}
			}
		}
	}
}

// trimming returns l, but for keys that still have the prefix.
func (in *input) trimming(l chash.Locator) chash.Locator {
	if in.prefix == "" {
		return l
	}
	return trimmed{l, in.prefix}
}

type trimmed struct {
	chash.Locator
	prefix string
}

func (l trimmed) hashed(key string) string { return strings.TrimPrefix(key, l.prefix) }
func (l trimmed) Locate(key string) string { return l.Locator.Locate(l.hashed(key)) }
func (l trimmed) Index(key string) int     { return l.Locator.Index(l.hashed(key)) }
func (l trimmed) Rank(dst []int, key string, n int) []int {
	return l.Locator.Rank(dst, l.hashed(key), n)
}

// explain returns the error in reading, or else that of the keys' consumer.
func (in *input) explain(err error) error {
	if in.err != nil || err == nil {
		return in.err
	}
	return fmt.Errorf("%s: %w", in.name(), err)
}
