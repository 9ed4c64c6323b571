package chash

import (
	"errors"
	"fmt"

	"github.com/chash/chash/internal/core/nodeset"
)

// Errors name the node or option at fault, and wrap one of these for [errors.Is].
var (
	// ErrNoNodes means that a list of nodes is empty, or that no live node owns a key.
	ErrNoNodes = nodeset.ErrNoNodes
	// ErrInvalidName means that a name is empty, or not of the form that is needed.
	ErrInvalidName = nodeset.ErrInvalidName
	// ErrDuplicateName means that two nodes have one name.
	ErrDuplicateName = nodeset.ErrDuplicateName
	// ErrInvalidWeight means that a weight is negative, or that a client has no weights.
	ErrInvalidWeight = nodeset.ErrInvalidWeight
	// ErrInvalidOption means that a strategy, option or setting is unknown or out of range.
	ErrInvalidOption = nodeset.ErrInvalidOption
	// ErrTooLarge means that there are too many nodes, points or slots, or too much weight.
	ErrTooLarge = nodeset.ErrTooLarge
	// ErrUnknownNode means that no node has the name given.
	ErrUnknownNode = errors.New("chash: unknown node")
)

var errNilStrategy = fmt.Errorf("%w: the strategy is nil", ErrInvalidOption)
