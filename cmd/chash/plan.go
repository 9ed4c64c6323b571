package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

type planCommand struct {
	from, to setup
	input    input
	moves    bool
}

func (*planCommand) help() string {
	return `Usage: chash plan -strategy NAME -nodes OLD -to NEW [flags]
       chash plan -config OLD -to-config NEW [flags]

Prints the share of keys that a change would move, and between which nodes.
The change may be of nodes, of strategy, of settings, or of all three.

Examples:
  chash plan -strategy ketama -nodes old.txt -to new.txt
  chash plan -config old.yml -to-config new.yml
  chash plan -strategy gomemcache -nodes nodes.txt -to-strategy table
  chash plan -strategy ketama -nodes old.txt -to new.txt -keys keys.txt -moves
`
}

func (cmd *planCommand) define(flags *flag.FlagSet) {
	cmd.from.choice.define(flags, "", "the `name` of the strategy or client in use; chash -h lists them")
	cmd.to.choice.define(flags, "to-", "the `name` of the strategy after the change (default the same)")
	cmd.from.define(flags, "the node `file` in use")
	onceVar(flags, &cmd.to.nodes, "to", "the node `file` after the change (default the same)")
	onceVar(flags, &cmd.to.config, "to-config", "the proxy's `file` after the change")
	onceVar(flags, &cmd.to.pool, "to-pool", "the `name` of the pool in -to-config (default the same)")
	flags.BoolVar(&cmd.moves, "moves", false, "list the -keys that move instead, with their old and new nodes")
	cmd.input.define(flags)
	cmd.input.defineSample(flags)
}

func (cmd *planCommand) run(c *console, args []string) error {
	switch err := cmp.Or(noArguments(args, "-keys"), cmd.input.check()); {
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
	before, from, err := cmd.from.loadLocator(c)
	if err != nil {
		return err
	}
	c.progress.done.Add(1)
	after, err := cmd.target(c, before)
	if err != nil {
		return err
	}
	to, err := after.locator()
	if err != nil {
		return err
	}

	from, to = cmd.input.trimming(from), cmd.input.trimming(to)
	if cmd.moves {
		return cmd.listMoves(c, from, to)
	}
	plan, err := fleet.PlanChange(from, to, cmd.input.keys(c))
	c.progress.stop()
	if err := cmd.input.explain(err); err != nil {
		return err
	}
	if c.json {
		return c.encoder().Encode(plan)
	}
	cmd.print(c, plan, after.nodes)
	return nil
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

	after = placement{file: before.file, nodes: before.nodes} // the file may be a pipe, so it is not read again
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

func (cmd *planCommand) listMoves(c *console, from, to chash.Locator) (err error) {
	for m := range fleet.Moves(from, to, cmd.input.keys(c)) {
		if c.json {
			err = c.encoder().Encode(struct {
				jsonKey
				From string `json:"from"`
				To   string `json:"to"`
			}{newJSONKey(m.Key), m.From, m.To})
		} else {
			err = c.printFields(m.Key, m.From, m.To)
		}
		if err != nil {
			return err
		}
	}
	return cmd.input.err
}
