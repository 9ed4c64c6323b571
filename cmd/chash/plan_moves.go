package main

import (
	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

// A jsonMove has Holders and Lost only if it is of a copy.
type jsonMove struct {
	jsonKey
	From string `json:"from"`
	To   string `json:"to"`

	Holders []string `json:"holders,omitempty"` // the key's nodes before the change
	Lost    []string `json:"lost,omitempty"`    // those that may drop the key once the move is over
}

func (cmd *planCommand) listMoves(c *console, from, to chash.Locator) error {
	if cmd.replicas.copies == 1 { // this is quicker than by ranks
		for m := range fleet.Moves(from, to, cmd.input.keys(c)) {
			if err := printMove(c, m, nil, nil); err != nil {
				return err
			}
		}
		return cmd.input.err
	}
	for change := range fleet.CopyMoves(from, to, cmd.replicas.copies, cmd.input.keys(c)) {
		for _, m := range change.Moves(cmd.replicas.zone) {
			if err := printMove(c, m, change.From, change.Lost); err != nil {
				return err
			}
		}
	}
	return cmd.input.err
}

func printMove(c *console, m fleet.Move, holders, lost []string) error {
	if c.json {
		return c.encoder().Encode(jsonMove{newJSONKey(m.Key), m.From, m.To, holders, lost})
	}
	return c.printFields(m.Key, m.From, m.To)
}
