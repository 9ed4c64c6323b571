package fleet

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/lines"
	"github.com/chash/chash/internal/nodeset"
)

// ReadNodes reads a list of nodes, one a line. The file's name is only for
// errors, which give it with the line and the cause. A line is one of:
//
//	name
//	name weight
//	name,weight
//	- host:port:weight [alias]
//
// The last is twemproxy's, and names the node by its alias if it has one. Names
// are never rewritten; put one in double quotes if it holds a space or a comma.
// A weight is a whole number from 1 up, and 1 if absent.
//
// The file may have blank lines, # comments, a "name,weight" header, CRLF line
// ends and a byte-order mark, and be UTF-8 or UTF-16. A line that could be read
// two ways is an error, as are a repeated name and an empty list.
func ReadNodes(r io.Reader, file string) ([]chash.Node, error) {
	list := nodeList{lines: make(map[string]int)}
	for batch, err := range lines.Batches(lines.MarkUTF16(r), file) {
		if err != nil {
			return nil, err
		}
		for _, line := range batch {
			if err := list.add(line); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", file, list.line, err)
			}
		}
	}
	if len(list.nodes) == 0 {
		return nil, fmt.Errorf("%s: %w", file, chash.ErrNoNodes)
	}
	return list.nodes, nil
}

type nodeList struct {
	nodes  []chash.Node
	lines  map[string]int // of each name
	line   int
	weight int
}

func (l *nodeList) add(line string) error {
	l.line++
	n, err := parseLine(line, len(l.nodes) == 0)
	switch first, repeated := l.lines[n.Name]; {
	case errors.Is(err, errNoNode):
		return nil
	case err != nil:
		return err
	case repeated:
		return fmt.Errorf("%w: %q is on line %d too", chash.ErrDuplicateName, n.Name, first)
	case len(l.nodes) == nodeset.MaxNodes:
		return fmt.Errorf("%w: more than %d nodes", chash.ErrTooLarge, nodeset.MaxNodes)
	case n.Weight > math.MaxInt-l.weight:
		return fmt.Errorf("%w: the weights add up to more than %d", chash.ErrTooLarge, math.MaxInt)
	}
	n.Name = strings.Clone(n.Name) // or it would keep its part of the file alive
	l.nodes, l.lines[n.Name], l.weight = append(l.nodes, n), l.line, l.weight+n.Weight
	return nil
}
