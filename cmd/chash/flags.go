package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

// parse refuses a flag that comes after an argument, which package flag would
// take for another argument.
func parse(flags *flag.FlagSet, args []string) error {
	if err := flags.Parse(args); err != nil {
		return err
	}
	if used := args[:len(args)-flags.NArg()]; len(used) > 0 && used[len(used)-1] == "--" {
		return nil
	}
	for _, arg := range flags.Args() {
		if strings.HasPrefix(arg, "-") {
			return fmt.Errorf("%q comes after the flags; put flags first, "+
				"and -- before all keys if one starts with a dash", arg)
		}
	}
	return nil
}

// onceVar defines a flag that is neither empty nor repeated, so that an unset
// shell variable cannot bring in a default.
func onceVar(flags *flag.FlagSet, field *string, name, usage string) {
	flags.Func(name, usage, func(value string) error {
		switch {
		case value == "":
			return errors.New("it is empty")
		case *field != "":
			return errors.New("it is given twice")
		}
		*field = value
		return nil
	})
}

// noArguments takes the way to give a file, in case the argument is one.
func noArguments(args []string, fileFlag string) error {
	if len(args) > 0 {
		return usageError{fmt.Errorf("unexpected argument %q; give a file with %s", args[0], fileFlag)}
	}
	return nil
}

// A choice is a strategy or client, as the flags name it.
type choice struct {
	name     string
	settings map[string]string
}

// define adds the flags -strategy and -set, with a prefix.
func (ch *choice) define(flags *flag.FlagSet, prefix, usage string) {
	onceVar(flags, &ch.name, prefix+"strategy", usage)
	flags.Func(prefix+"set", "a setting of -"+prefix+"strategy, as `name=value`; repeat for more", ch.set)
}

func (ch *choice) set(pair string) error {
	name, value, ok := strings.Cut(pair, "=")
	if !ok {
		return errors.New("want name=value")
	}
	if _, twice := ch.settings[name]; twice {
		return fmt.Errorf("%s is set twice", name)
	}
	if ch.settings == nil {
		ch.settings = make(map[string]string)
	}
	ch.settings[name] = value
	return nil
}

func (ch *choice) strategy() (s chash.Strategy, goLine string, err error) {
	if ch.name == "" {
		return nil, "", usageError{errors.New("-strategy is required, or -config; chash -h lists the names")}
	}
	return fleet.NewStrategy(ch.name, ch.settings)
}

// with returns the choice with some settings laid over its own.
func (ch *choice) with(changes map[string]string) choice {
	settings := make(map[string]string)
	maps.Copy(settings, ch.settings)
	for changed := range changes {
		maps.DeleteFunc(settings, func(name, _ string) bool { return strings.EqualFold(name, changed) })
	}
	maps.Copy(settings, changes)
	return choice{ch.name, settings}
}

// words spells the choice for a shell, with each -set as one word.
func (ch *choice) words() []string {
	words := []string{ch.name}
	for _, name := range slices.Sorted(maps.Keys(ch.settings)) {
		words = append(words, "-set "+shellQuote(name+"="+ch.settings[name]))
	}
	return words
}
