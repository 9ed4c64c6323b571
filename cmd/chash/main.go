// Command chash shows which server owns a key, compares strategies, plans a
// change of servers, and detects the dialect of existing clients. Run chash -h.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"syscall"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
)

const overview = `chash decides which server owns a key.

Usage:
  chash compare   balance, movement, speed and memory of strategies
  chash locate    the owner of each key
  chash plan      what a change of nodes or strategy would move
  chash detect    which client placed some keys

Examples:
  chash compare
  chash locate -strategy multiprobe -nodes nodes.txt user:42
  chash plan -strategy multiprobe -nodes old.txt -to new.txt
  chash plan -config old.yml -to-config new.yml
  chash detect -scan -nodes nodes.txt

A node file has one "name [weight]" a line, or is a connection string, a JSON or
YAML list, or a spreadsheet. A configuration is twemproxy's, nginx's or
HAProxy's. For a new fleet, take the strategy multiprobe. To agree with another
program, take its name from the clients. Run chash COMMAND -h for more.
`

// A command is a set of flags, and what to do once they are parsed.
type command interface {
	define(flags *flag.FlagSet)
	run(c *console, args []string) error
}

// A console is a command's standard files.
type console struct {
	stdin  io.Reader
	stdout *bufio.Writer // keeps its first error for Flush to report
	stderr io.Writer
	json   bool

	terminals      terminals
	progress       progress
	warnedOfFields bool
	warned         []string // by warnOnce
}

// terminals says which of the standard files are terminals.
type terminals struct{ stdin, stdout, stderr bool }

// A usageError is a mistake in the arguments.
type usageError struct{ error }

func main() {
	c := newConsole(os.Stdin, os.Stdout, os.Stderr)
	c.terminals = terminals{isTerminal(os.Stdin), isTerminal(os.Stdout), isTerminal(os.Stderr)}
	os.Exit(c.run(os.Args[1:]))
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	return &console{stdin: stdin, stdout: bufio.NewWriterSize(stdout, 1<<16), stderr: stderr}
}

func (c *console) run(args []string) (status int) {
	hint, err := c.dispatch(args)
	c.progress.stop()
	if flushErr := c.stdout.Flush(); err == nil {
		err = flushErr
	}
	if err == nil || errors.Is(err, syscall.EPIPE) { // the reader has seen enough
		return 0
	}
	all := errorList{err}
	errors.As(err, &all)
	for _, each := range all {
		c.complain(message(each))
	}
	if errors.As(err, new(usageError)) || errors.Is(err, chash.ErrInvalidOption) {
		fmt.Fprintf(c.stderr, "Run %s -h for help.\n", hint)
		return 2
	}
	return 1
}

// dispatch runs a command, and returns its full name.
func (c *console) dispatch(args []string) (name string, err error) {
	if len(args) == 0 {
		return "chash", usageError{errors.New("want a command: compare, locate, plan or detect")}
	}
	if args[0] == "help" && len(args) > 1 {
		args = []string{args[1], "-h"}
	}
	var cmd command
	var help string
	switch args[0] {
	case "compare":
		cmd, help = new(compareCommand), compareHelp
	case "locate":
		cmd, help = new(locateCommand), locateHelp
	case "plan":
		cmd, help = new(planCommand), planHelp
	case "detect":
		cmd, help = new(detectCommand), detectHelp
	case "help", "-h", "-help", "--help":
		fmt.Fprint(c.stdout, overview, "\n", fill("Strategies: ", fleet.Strategies(), "  ", ""),
			fill("Clients: ", compat.Clients(), "  ", ""))
		return "chash", nil
	default:
		return "chash", usageError{fmt.Errorf("unknown command %q; want compare, locate, plan or detect", args[0])}
	}

	name = "chash " + args[0]
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&c.json, "json", false, "print JSON")
	cmd.define(flags)
	switch err := parse(flags, args[1:]); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(c.stdout, help, "\nFlags:\n")
		flags.SetOutput(c.stdout)
		flags.PrintDefaults()
		return name, nil
	case err != nil:
		return name, usageError{err}
	}
	return name, cmd.run(c, flags.Args())
}
