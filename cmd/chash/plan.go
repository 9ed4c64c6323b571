package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"iter"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

type planCommand struct {
	from, to setup
	input    input
	replicas replication
	moves    bool
}

const planHelp = `Usage: chash plan -strategy NAME -nodes OLD -to NEW [flags]
       chash plan -config OLD -to-config NEW [flags]

Prints the share of keys that a change would move, and between which nodes.
The change may be of nodes, of strategy, of settings, or of all three.
For a store with several copies of each key, give -replicas to count the copies.

Examples:
  chash plan -strategy multiprobe -nodes old.txt -to new.txt
  chash plan -config old.yml -to-config new.yml
  chash plan -strategy gomemcache -nodes nodes.txt -to-strategy multiprobe
  chash plan -strategy ketama -nodes old.txt -to new.txt -keys keys.txt -moves
  chash plan -strategy multiprobe -nodes old.txt -to new.txt -replicas 3
`

func (cmd *planCommand) define(flags *flag.FlagSet) {
	cmd.from.choice.define(flags, "", "the `name` of the strategy or client in use; chash -h lists them")
	cmd.to.choice.define(flags, "to-", "the `name` of the strategy after the change (default the same)")
	cmd.from.define(flags, "the node `file` in use")
	onceVar(flags, &cmd.to.nodes, "to", "the node `file` after the change (default the same)")
	onceVar(flags, &cmd.to.config, "to-config", "the proxy's `file` after the change")
	onceVar(flags, &cmd.to.pool, "to-pool", "the `name` of the pool in -to-config (default the same)")
	flags.BoolVar(&cmd.moves, "moves", false, "list the -keys that move instead, with their old and new nodes")
	cmd.replicas.define(flags, "count copies, of which each key has `n`")
	cmd.input.define(flags)
	cmd.input.defineSample(flags)
}

func (cmd *planCommand) run(c *console, args []string) error {
	switch err := cmp.Or(noArguments(args, "-keys"), cmd.input.check(), cmd.replicas.check()); {
	case err != nil:
		return err
	case cmd.to.nodes == "" && cmd.to.config == "" && cmd.to.choice.name == "" && cmd.to.choice.settings == nil:
		return usageError{errors.New("want a change: -to, -to-config, -to-strategy or -to-set")}
	case cmd.moves && cmd.input.file == "":
		return usageError{errors.New("-moves needs -keys")}
	}
	if cmd.from.config == "" && cmd.to.config != "" && cmd.to.pool == "" {
		cmd.from.pool, cmd.to.pool = "", cmd.from.pool // -pool can only mean the new one
	}
	c.showProgress(cmd.input.file == "-", cmd.moves)
	c.progress.begin("building", 2, " placements")
	before, from, err := cmd.from.loadLocator(c, &cmd.replicas, &cmd.input)
	if err != nil {
		return err
	}
	c.progress.done.Add(1)
	after, err := cmd.target(c, before)
	if err != nil {
		return err
	}
	to, err := after.locatorFor(c, &cmd.replicas, &cmd.input)
	if err != nil {
		return err
	}
	warnOfFreshClusters(c, before, after)
	if cmd.replicas.copies > 1 {
		cmd.warnOfFewCopies(c, "before", from)
		cmd.warnOfFewCopies(c, "after", to)
	}
	if cmd.moves {
		return cmd.listMoves(c, from, to)
	}
	r, err := cmd.plan(from, to, cmd.input.keys(c))
	if err := cmd.input.explain(err); err != nil {
		return err
	}
	c.progress.stop()
	if c.json {
		return c.encoder().Encode(r)
	}
	cmd.print(c, r, to.Nodes())
	return nil
}

func (cmd *planCommand) plan(from, to chash.Locator, keys iter.Seq[string]) (r planReport, err error) {
	if cmd.replicas.copies == 1 {
		r.Plan, err = fleet.PlanChange(from, to, keys)
		return r, err
	}
	r.Replicas = cmd.replicas.copies
	r.Plan, err = fleet.PlanCopies(from, to, r.Replicas, cmd.replicas.zone, keys)
	for _, n := range r.Nodes {
		r.Copies += n.Before + n.Gained - n.Lost
	}
	return r, err
}

// warnOfFewCopies tries only a few keys: what cuts a rank short is the list or the client.
func (cmd *planCommand) warnOfFewCopies(c *console, when string, l chash.Locator) {
	want, nodes := cmd.replicas.copies, len(l.Nodes())
	fewest := want
	for key := range fleet.Sample(16) {
		fewest = min(fewest, len(l.Rank(nil, key, want)))
	}
	if fewest == want {
		return
	}
	cause := "the client names no more nodes"
	if fewest == nodes {
		cause = "there are no more nodes"
	}
	c.warn(fmt.Sprintf("%s the change, a key can have only %d of its %d copies, as %s", when, fewest, want, cause))
}

// A planReport has more than the plan only if that counts copies.
type planReport struct {
	fleet.Plan
	Replicas int `json:"replicas,omitempty"`
	Copies   int `json:"copies,omitempty"` // of all keys, after the change
}

// target takes from before whatever the flags do not change.
func (cmd *planCommand) target(c *console, before placement) (after placement, err error) {
	if cmd.to.config != "" {
		if before.pool != nil {
			cmd.to.pool, cmd.to.preferredPool = cmp.Or(cmd.to.pool, cmd.from.pool), before.pool.Name
		}
		after, err = cmd.to.load(c)
		if err == nil && before.pool != nil && before.pool.Key != after.pool.Key {
			c.warn(fmt.Sprintf("%s: the key changes from %q to %q, which moves more than this plan shows",
				after.file, before.pool.Key, after.pool.Key))
		}
		return after, err
	}

	after = placement{file: before.file, nodes: before.nodes, lines: before.lines} // a pipe cannot be read again
	if cmd.to.nodes != "" || cmd.to.pool != "" {
		after, err = cmd.to.load(c)
	}
	after.choice = cmd.to.choice
	if after.choice.name != "" {
		return after, err
	}
	if before.pool != nil && !before.pool.IsPlain() {
		return after, usageError{fmt.Errorf("%s says more than a node file can; change a copy, "+
			"and give that with -to-config", before.file)}
	}
	after.choice = before.choice.with(cmd.to.choice.settings)
	return after, err
}
