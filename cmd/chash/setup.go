package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/config"
	"github.com/chash/chash/internal/input/nodefile"
)

// A setup is the flags that give some nodes and a strategy: -nodes and a choice,
// or -config in place of both.
type setup struct {
	choice        choice
	nodes         string
	config, pool  string
	preferredPool string // is taken without -pool, if the file has it
}

func (s *setup) define(flags *flag.FlagSet, nodesUsage string) {
	onceVar(flags, &s.nodes, "nodes", nodesUsage)
	onceVar(flags, &s.config, "config", "take the servers and hash settings from a proxy's `file`")
	onceVar(flags, &s.pool, "pool", "the `name` of the pool, upstream or backend in -config")
}

// A placement is what a setup describes.
type placement struct {
	file   string
	nodes  []chash.Node
	lines  []int // of each node, in a node file
	choice choice
	pool   *config.Pool // nil without -config
}

func (s *setup) load(c *console) (p placement, err error) {
	switch {
	case s.config != "" && (s.nodes != "" || s.choice.name != "" || s.choice.settings != nil):
		return p, usageError{errors.New("a configuration takes the place of the nodes, strategy and settings")}
	case s.config == "" && s.pool != "":
		return p, usageError{errors.New("a pool needs its configuration; give that with -config or -to-config")}
	case s.config == "" && s.nodes == "":
		return p, usageError{errors.New("-nodes is required, or -config")}
	}
	p = placement{file: cmp.Or(s.config, s.nodes), choice: s.choice}
	f, err := os.Open(p.file)
	if err != nil {
		return p, err
	}
	defer func() { _ = f.Close() }() // it was only read
	if s.config == "" {
		list, err := nodefile.Read(f, p.file, c.warn)
		p.nodes, p.lines = list.Nodes, list.Lines
		return p, err
	}

	p.pool, err = config.ReadPool(f, p.file, s.pool, s.preferredPool)
	if errors.As(err, new(config.ChoiceError)) {
		return p, usageError{err}
	}
	if err != nil {
		return p, err
	}
	for _, warning := range p.pool.Warnings {
		c.warn(warning)
	}
	p.nodes, p.choice = p.pool.Live(), choice{p.pool.Client, p.pool.Settings}
	return p, nil
}

// loadLocator checks the strategy first, as a mistake in it costs no file to find.
func (s *setup) loadLocator(c *console, r *replication, in *input) (placement, chash.Locator, error) {
	if s.config == "" {
		if _, _, err := s.choice.strategy(); err != nil {
			return placement{}, nil, err
		}
	}
	p, err := s.load(c)
	if err != nil {
		return p, nil, err
	}
	l, err := p.locatorFor(c, r, in)
	return p, l, err
}

// locatorFor returns the locator of an input's keys, and sees to the doubts about the nodes and those keys.
func (p placement) locatorFor(c *console, r *replication, in *input) (chash.Locator, error) {
	l, err := p.zonedLocator(r)
	if err != nil {
		return nil, err
	}
	c.warnOnce(p.doubtOfOrder(l))
	in.placedBy(p)
	return in.trimming(l), nil
}

func (p placement) strategy() (s chash.Strategy, goLine string, err error) {
	s, goLine, err = p.choice.strategy()
	if err == nil && p.pool != nil {
		s = p.pool.Over(s)
	}
	return s, goLine, err
}

func (p placement) locator() (chash.Locator, error) { return p.zonedLocator(new(replication)) }

func (p placement) zonedLocator(r *replication) (chash.Locator, error) {
	s, _, err := p.strategy()
	if err != nil {
		return nil, err
	}
	s, err = r.withZones(s, p.nodes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.file, err)
	}
	l, err := s.New(p.nodes)
	if err != nil && !errors.Is(err, chash.ErrInvalidOption) {
		return nil, fmt.Errorf("%s: %w", p.file, err)
	}
	return l, err
}
