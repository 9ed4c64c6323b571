package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"time"

	"github.com/chash/chash/fleet"
)

type detectCommand struct {
	setup   setup
	scan    bool
	timeout time.Duration
	dumps   []string
}

const detectHelp = `Usage: chash detect -nodes FILE -scan [flags]
       chash detect -nodes FILE -dump NODE=FILE... [flags]
       chash detect -nodes FILE [flags] < PAIRS

Finds the strategy or client that placed some keys: those on live memcached
servers, those in dumps, or lines of a key, a tab and the node that has it.
List the nodes in the client's spelling, with its weights, and give a few
hundred keys from several nodes. It exits with 1 unless some placement fits.
-scan asks each server's version first, and refuses memcached before 1.4.34.
With -config, it also says how many keys that file's own settings explain.

Examples:
  chash detect -nodes nodes.txt -scan
  chash detect -nodes nodes.txt -dump a:6379=a.txt -dump b:6379=b.txt
  chash detect -nodes nodes.txt < observed.tsv
`

func (cmd *detectCommand) define(flags *flag.FlagSet) {
	cmd.setup.define(flags, "the node `file`")
	flags.BoolVar(&cmd.scan, "scan", false, "sample about 4,000 keys from the memcached servers; it only reads")
	flags.DurationVar(&cmd.timeout, "timeout", 5*time.Second, "how long -scan waits for each server")
	flags.Func("dump", "a node's dump or list of keys, as `node=file`; repeat for more", func(value string) error {
		cmd.dumps = append(cmd.dumps, value)
		return nil
	})
}

func (cmd *detectCommand) run(c *console, args []string) error {
	switch err := noArguments(args, "<"); {
	case err != nil:
		return err
	case cmd.scan && cmd.dumps != nil:
		return usageError{errors.New("give -scan or -dump, not both")}
	case cmd.timeout <= 0:
		return usageError{errors.New("-timeout must be above 0")}
	}
	p, err := cmd.setup.load(c)
	if err != nil {
		return err
	}
	o, err := newObserver(c, p)
	if err != nil {
		return err
	}
	c.showProgress(!cmd.scan && cmd.dumps == nil, false)
	d, err := fleet.DetectWithProgress(p.nodes, o.watch(cmd), func(tried, total int) {
		c.progress.begin("trying", total, " placements")
		c.progress.done.Store(int64(tried))
	})
	c.progress.stop()
	switch {
	case o.err != nil:
		return o.err
	case err != nil:
		return fmt.Errorf("%s%w", o.refused, err)
	}

	onlyConfigFits := d.Verdict == fleet.NoFit && o.configFits(d.Pairs)
	if onlyConfigFits {
		_, goLine, _ := p.strategy() // it made o.configured
		own := fleet.Candidate{Name: p.choice.name, Settings: p.choice.settings, Go: goLine}
		d.Verdict = fleet.Fits
		d.Matches = slices.Insert(d.Matches, 0,
			fleet.Match{Agreed: d.Checked, Proven: true, Candidates: []fleet.Candidate{own}})
	}

	switch {
	case c.json:
		err = c.encoder().Encode(newJSONDetection(d))
	case onlyConfigFits:
		c.say(configAgreement(o, d) + " No plain list of these nodes does, so give the other commands -config too.")
	default:
		printDetection(c, d, o)
	}
	switch {
	case err != nil:
		return err
	case d.Verdict == fleet.NoFit:
		return errors.New("no strategy or client fits")
	case provenMatches(d) == nil:
		return errors.New("these keys prove nothing")
	}
	return nil
}

// provenMatches returns those that fit, or if none does, those that come closest.
func provenMatches(d fleet.Detection) (proven []fleet.Match) {
	least := d.Checked
	if d.Verdict == fleet.NoFit {
		least = d.Matches[0].Agreed - d.Checked/50
	}
	for _, m := range d.Matches {
		if m.Proven && m.Agreed >= least {
			proven = append(proven, m)
		}
	}
	return proven
}
