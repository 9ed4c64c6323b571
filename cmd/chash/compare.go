package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

type compareCommand struct {
	choices []choice
	setup   setup
	input   input
}

const compareHelp = `Usage: chash compare [flags]

Prints each strategy's balance, the keys that move when a node joins or leaves,
its lookup time and its memory. With -strategy or -config, it also draws each
node's share. A Redis slot map fits one list only, so it has no join or leave.

Examples:
  chash compare
  chash compare -nodes nodes.txt -keys keys.txt
  chash compare -strategy ring -set points=40 -strategy multiprobe
  chash compare -config nutcracker.yml -strategy multiprobe
`

func (cmd *compareCommand) define(flags *flag.FlagSet) {
	flags.Func("strategy", "a strategy's or client's `name`; repeat for more (default all strategies)",
		func(name string) error {
			cmd.choices = append(cmd.choices, choice{name: name})
			return nil
		})
	flags.Func("set", "a setting of the -strategy before it, as `name=value`; repeat for more",
		func(pair string) error {
			if len(cmd.choices) == 0 {
				return errors.New("it must follow its -strategy")
			}
			return cmd.choices[len(cmd.choices)-1].set(pair)
		})
	cmd.setup.define(flags, "the node `file` (default 10 example nodes)")
	cmd.input.define(flags)
	cmd.input.defineSample(flags)
}

// A row is all that compare says of one strategy.
type row struct {
	Strategy string `json:"strategy"`
	Go       string `json:"go"`
	Error    string `json:"error,omitempty"`
	*fleet.Comparison
	Join        fleet.Plan `json:"join,omitzero"` // hides the comparison's, which is never left out
	LookupNanos float64    `json:"lookup_ns,omitempty"`
	Bytes       int        `json:"bytes,omitempty"`

	strategy chash.Strategy
	err      error
}

func (cmd *compareCommand) run(c *console, args []string) error {
	if err := cmp.Or(noArguments(args, "-keys"), cmd.input.check()); err != nil {
		return err
	}
	p, err := cmd.placement(c)
	if err != nil {
		return err
	}
	cmd.input.placedBy(p)
	named := cmd.choices != nil || p.pool != nil
	rows, err := cmd.rows(p, named)
	if err != nil {
		return err
	}
	c.showProgress(cmd.input.file == "-", false)
	if err := cmd.measure(c, rows, p.nodes); err != nil {
		return err
	}
	c.progress.stop()

	// A strategy that nobody asked for is only left out, as long as some other is in.
	var measured []*row
	var refusals errorList
	for _, r := range rows {
		if r.err == nil {
			measured = append(measured, r)
		} else {
			r.Error, refusals = message(r.err), append(refusals, fmt.Errorf("%s: %w", r.Strategy, r.err))
		}
	}
	if c.json {
		err = c.encoder().Encode(rows)
	} else if measured != nil {
		cmd.print(c, measured, named)
	}
	if err == nil && refusals != nil && (named || measured == nil) {
		return refusals
	}
	for _, refusal := range refusals {
		if !c.json {
			fmt.Fprint(c.stdout, fill("Left out ", strings.Fields(message(refusal)), "  ", ""))
		}
	}
	return err
}

func (cmd *compareCommand) placement(c *console) (p placement, err error) {
	if s := &cmd.setup; s.nodes != "" || s.config != "" || s.pool != "" {
		return s.load(c)
	}
	for i := range 10 {
		p.nodes = append(p.nodes, chash.Node{Name: fmt.Sprintf("10.0.0.%d:11211", i+1)})
	}
	return p, nil
}

func (cmd *compareCommand) rows(p placement, named bool) (rows []*row, err error) {
	var all []placement
	if p.pool != nil {
		all = append(all, p)
	}
	for _, ch := range cmd.choices {
		all = append(all, placement{choice: ch})
	}
	if !named {
		for _, name := range fleet.Strategies() {
			all = append(all, placement{choice: choice{name: name}})
		}
	}
	for _, each := range all {
		r := &row{Strategy: strings.Join(each.choice.words(), " ")}
		r.strategy, r.Go, err = each.strategy()
		if err != nil {
			return nil, err
		}
		if !named {
			r.err = tooSlow(r.strategy, p.nodes)
		}
		rows = append(rows, r)
	}
	return rows, nil
}
