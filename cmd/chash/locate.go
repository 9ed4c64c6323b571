package main

import (
	"cmp"
	"errors"
	"flag"
	"iter"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/keyfile"
)

type locateCommand struct {
	setup    setup
	input    input
	replicas replication
}

const locateHelp = `Usage: chash locate -strategy NAME -nodes FILE [flags] [KEY...]
       chash locate -config FILE [flags] [KEY...]

Prints each key, a tab and its owner. Without keys, it reads them from stdin,
one a line.

Examples:
  chash locate -strategy multiprobe -nodes nodes.txt user:42
  chash locate -strategy multiprobe -nodes nodes.txt -replicas 3 < keys.txt
  chash locate -strategy multiprobe -nodes nodes.txt -replicas 3 -zone '(.*)-' k
  chash locate -strategy twemproxy -set hash=md5 -nodes nodes.txt user:42
  chash locate -config nutcracker.yml -pool sessions user:42
`

func (cmd *locateCommand) define(flags *flag.FlagSet) {
	cmd.setup.choice.define(flags, "", "the `name` of a strategy or client; chash -h lists them")
	cmd.setup.define(flags, "the node `file`")
	cmd.input.define(flags)
	cmd.replicas.define(flags, "print up to `n` nodes for each key, best first")
}

func (cmd *locateCommand) run(c *console, args []string) error {
	if err := cmd.replicas.check(); err != nil {
		return err
	}
	in := &cmd.input
	if len(args) > 0 && in.file != "" {
		return usageError{errors.New("give -keys or keys as arguments, not both")}
	}
	_, l, err := cmd.setup.loadLocator(c, &cmd.replicas, in)
	if err != nil {
		return err
	}
	batches := slices.Values([][]string{args})
	if len(args) == 0 {
		in.file = cmp.Or(in.file, "-")
		batches = in.batches(c)
		c.showProgress(in.file == "-", true)
	}
	for i := 0; i < len(args) && in.unescape; i++ {
		args[i], err = keyfile.Unescape(args[i])
		if err != nil {
			return err
		}
	}
	in.review(c, args)
	err = cmd.print(c, l, batches)
	return cmp.Or(err, in.err)
}

func (cmd *locateCommand) print(c *console, l chash.Locator, batches iter.Seq[[]string]) error {
	nodes, n := l.Nodes(), cmd.replicas.copies
	var owners, rank []int
	var names []string
	for keys := range batches {
		if n == 1 {
			owners = chash.IndexAll(l, owners[:0], keys)
		}
		for i, key := range keys {
			if n == 1 {
				rank = owners[i : i+1]
			} else {
				rank = l.Rank(rank[:0], key, n)
			}
			names = names[:0]
			for _, node := range rank {
				names = append(names, nodes[node].Name)
			}
			if err := printLocation(c, key, names); err != nil {
				return err
			}
		}
		// A program at the other end of a pipe may be waiting for these answers.
		if err := c.stdout.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func printLocation(c *console, key string, nodes []string) error {
	if !c.json {
		return c.printFields(key, nodes...)
	}
	return c.encoder().Encode(struct {
		jsonKey
		Node  string   `json:"node"`
		Nodes []string `json:"nodes"`
	}{newJSONKey(key), nodes[0], nodes})
}
