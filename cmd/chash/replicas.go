package main

import (
	"errors"
	"flag"
	"fmt"
	"regexp"
	"slices"

	"github.com/chash/chash"
)

// A replication is the flags that say how many nodes a key has, and in which zones.
type replication struct {
	copies  int
	pattern string

	zoneInName *regexp.Regexp    // nil without -zone
	zoneByNode map[string]string // of every node that withZones has seen
}

func (r *replication) define(flags *flag.FlagSet, copiesUsage string) {
	flags.IntVar(&r.copies, "replicas", 1, copiesUsage)
	onceVar(flags, &r.pattern, "zone", "spread -replicas over zones: the first group of this `regexp` in a name")
}

func (r *replication) check() (err error) {
	if r.copies < 1 {
		return usageError{errors.New("-replicas must be at least 1")}
	}
	if r.pattern == "" {
		return nil
	}
	r.zoneByNode = make(map[string]string)
	r.zoneInName, err = regexp.Compile(r.pattern)
	if err != nil {
		return usageError{fmt.Errorf("-zone: %w", err)}
	}
	if r.zoneInName.NumSubexp() == 0 {
		return usageError{fmt.Errorf("-zone %s has no group; put the zone in parentheses, as in '^([^-]+)-'",
			shellQuote(r.pattern))}
	}
	return nil
}

// withZones returns s wrapped in [chash.Zoned] if there is a -zone, and otherwise s.
func (r *replication) withZones(s chash.Strategy, nodes []chash.Node) (chash.Strategy, error) {
	if r.zoneInName == nil {
		return s, nil
	}
	for _, n := range nodes {
		match := r.zoneInName.FindStringSubmatch(n.Name)
		switch {
		case match == nil:
			return nil, fmt.Errorf("-zone %s does not match the node %q", shellQuote(r.pattern), n.Name)
		case match[1] == "":
			return nil, fmt.Errorf("-zone %s gives the node %q an empty zone", shellQuote(r.pattern), n.Name)
		}
		r.zoneByNode[n.Name] = match[1]
	}
	return chash.Zoned(s, r.zone), nil
}

// zone is the same for all nodes without -zone.
func (r *replication) zone(name string) string { return r.zoneByNode[name] }

// zoneNames lists the zones of some nodes, or returns nil without -zone.
func (r *replication) zoneNames(nodes []chash.Node) (names []string) {
	for _, n := range nodes {
		if zone, ok := r.zoneByNode[n.Name]; ok {
			names = append(names, zone)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
