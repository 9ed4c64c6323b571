package main

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/input/keyfile"
	"github.com/chash/chash/internal/input/lines"
)

// An observer gathers the pairs of a key and its node for detect.
type observer struct {
	c *console
	placement
	addresses map[string]string // of each node
	seen      map[string]int    // how many keys each node has, if it has any

	yield   func(key, node string) bool
	err     error
	refused string // the place of a pair that Detect has refused, as the start of an error
	decoded bool   // some keys came escaped, from memcached

	configured chash.Locator // the placement of -config, or nil
	agreed     int           // how many pairs that explains
}

func newObserver(c *console, p placement) (o *observer, err error) {
	o = &observer{c: c, placement: p, addresses: make(map[string]string), seen: make(map[string]int)}
	for _, n := range p.nodes {
		o.addresses[n.Name] = withPort(n.Name)
	}
	if p.pool != nil {
		for _, s := range p.pool.Servers {
			if o.isNode(s.Name) {
				o.addresses[s.Name] = withPort(s.Address)
			}
		}
		o.configured, err = p.locator()
	}
	return o, err
}

// withPort gives memcached's port to an address that has none.
func withPort(address string) string {
	if !strings.ContainsAny(address, ":/") || strings.HasSuffix(address, "]") {
		return address + ":11211"
	}
	return address
}

// watch yields the pairs from the source that the flags name.
func (o *observer) watch(cmd *detectCommand) iter.Seq2[string, string] {
	return func(yield func(key, node string) bool) {
		o.yield = yield
		switch {
		case cmd.scan:
			o.err = o.scan(cmd.timeout)
		case cmd.dumps != nil:
			o.err = o.readDumps(cmd.dumps)
		default:
			o.err = o.readPairs()
		}
		if o.err != nil {
			yield("", "") // no node has that name, so Detect stops without trying any placement
		}
	}
}

// add reports whether Detect takes the pair. If not, Detect's own error says why.
func (o *observer) add(key, node string) bool {
	if !o.yield(key, node) {
		return false
	}
	o.seen[node]++
	if o.configured != nil && o.configured.Locate(key) == node {
		o.agreed++
	}
	return true
}

func (o *observer) isNode(name string) bool { return o.addresses[name] != "" }

// configFits reports whether -config explains every pair, beyond luck. Detection can
// miss that, as it knows nothing of a pool's ids or of its servers that are down.
func (o *observer) configFits(pairs int) bool {
	busiest := slices.Max(slices.Collect(maps.Values(o.seen)))
	return o.agreed == pairs && pairs-busiest >= 20 // each of those had at most an even chance
}

func (o *observer) readPairs() error {
	pairs, number := keyfile.Pairs{IsNode: o.isNode}, 0
	for batch, err := range lines.Batches(o.c.progress.reading("reading pairs", o.c.stdin), "stdin") {
		if err != nil {
			return err
		}
		for _, line := range batch {
			number++
			key, node, ok, err := pairs.Parse(line)
			if err != nil {
				return fmt.Errorf("stdin:%d: %w", number, err)
			}
			if ok && !o.add(key, node) {
				o.refused = fmt.Sprintf("stdin:%d: ", number)
				return nil
			}
		}
	}
	if len(o.seen) == 0 {
		return fmt.Errorf("stdin: %w; give pairs there, or use -scan or -dump", fleet.ErrNoKeys)
	}
	return nil
}

func (o *observer) readDumps(dumps []string) error {
	for _, dump := range dumps {
		node, file, _ := strings.Cut(dump, "=")
		if !o.isNode(node) || file == "" {
			return usageError{fmt.Errorf("-dump %q: want NODE=FILE, with a node as %s has it, such as %q",
				dump, lines.Quote(o.file), o.nodes[0].Name)}
		}
		in := input{file: file}
		keys := keyfile.Reader{Name: in.name(), Warn: o.c.warn}
		for batch := range in.read(o.c, "reading a dump", &keys) {
			// A list that was cut from a dump has the framing too.
			for _, key := range slices.DeleteFunc(batch, keyfile.IsFraming) {
				if !o.add(key, node) {
					o.refused = in.name() + ": "
					return nil
				}
			}
		}
		if in.err != nil {
			return in.err
		}
		o.decoded = o.decoded || keys.IsMetadump
	}
	return nil
}

// scan goes on without a server that fails, as the others may be enough.
func (o *observer) scan(timeout time.Duration) error {
	servers, err := adapter.Servers(o.nodes, o.addresses)
	if err != nil {
		return err
	}
	const sample, atOnce = 4000, 32
	keys, errs := make([][]string, len(servers)), make([]error, len(servers))
	o.c.progress.begin("scanning", len(servers), " servers")
	var wg sync.WaitGroup
	turns := make(chan struct{}, atOnce)
	for i, server := range servers {
		turns <- struct{}{}
		wg.Go(func() {
			ctx, cancel := context.WithTimeout(context.Background(), timeout)
			defer cancel()
			keys[i], errs[i] = fleet.ScanMemcached(ctx, server.Value, max(sample/len(servers), 2))
			o.c.progress.done.Add(1)
			<-turns
		})
	}
	wg.Wait()

	for i, server := range servers {
		if errs[i] != nil {
			o.c.warn(scanWarning(server.Name, len(keys[i]), errs[i]))
		}
		for _, key := range keys[i] {
			if !o.add(key, server.Name) {
				return nil
			}
		}
	}
	o.decoded = true
	if len(o.seen) == 0 {
		return fmt.Errorf("%w came from any server; for one that is not memcached, use -dump", fleet.ErrNoKeys)
	}
	return nil
}

func scanWarning(server string, keys int, err error) string {
	server, cause := lines.Quote(server), lines.Quote(message(err))
	if keys == 0 {
		return fmt.Sprintf("cannot scan %s: %s", server, cause)
	}
	return fmt.Sprintf("using only %s of %s: %s", count(keys, "key"), server, cause)
}
