package nodefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/lines"
)

// A table has a row of headings, maybe below a title, and then a row for each node.
type table struct {
	row      int // of the headings, in the lines
	headings []string
	split    func(text string) []string
	known    int // how many of the headings have a role
}

const maxTitleLines = 10

var wideGap = regexp.MustCompile(`\s{2,}`)

// splitters returns the ways in which a row of headings, and the next row, may be cut into cells.
func splitters(row, next string) (all []func(text string) []string) {
	for _, separator := range []byte("\t;,|") {
		if strings.IndexByte(row, separator) >= 0 {
			all = append(all, func(text string) []string { return lines.Cells(text, separator) })
		}
	}
	if all != nil {
		return all
	}
	aligned := func(text string) []string { return wideGap.Split(strings.TrimSpace(text), -1) } // as by kubectl
	if len(strings.Fields(inlineComment.ReplaceAllString(next, ""))) == 1 {
		return append(all, aligned)
	}
	return append(all, aligned, strings.Fields)
}

// findTable takes the row and the separator that give the most known headings.
func findTable(rows []line) (best table) {
	for row, l := range rows[:min(len(rows), maxTitleLines+1)] {
		for _, split := range splitters(l.text, rows[min(row+1, len(rows)-1)].text) {
			t := table{row: row, headings: split(l.text), split: split}
			t.known = countKnown(t.headings)
			belowTitle := t.known > 1 && row > best.row && !slices.Equal(t.headings, best.headings) // not a new page
			if t.known > best.known || t.known == best.known && belowTitle {
				best = t
			}
		}
	}
	return best
}

// countKnown returns 0 for cells that cannot be the headings of a list of servers.
func countKnown(cells []string) (known int) {
	named := false
	for _, cell := range cells {
		if numberLike.MatchString(cell) && strings.ContainsAny(cell, "0123456789") || isAddress(cell) {
			return 0
		}
		r := role(cell)
		if r != otherColumn {
			known++
		}
		named = named || r == nameColumn || r == addressColumn
		named = named || r == vagueColumn && len(cells) > 1
	}
	if !named {
		return 0
	}
	return known
}

// isTable needs a row below the headings, or else they could be a list of servers.
func isTable(lines []line) bool {
	t := findTable(lines)
	return t.known > 1 || t.known == 1 && t.row < len(lines)-1
}

func parseTable(f *file, lines []line) error {
	t := findTable(lines)
	for _, title := range lines[:t.row] {
		if e, err := plainEntry(title); err == nil && digits.MatchString(e.weight) {
			if isAddress(e.name) || len(t.headings) == 1 {
				return f.errorAt(title, fmt.Errorf("%w: %.80q is above the headings; "+
					"move it below them, or put a # before a title", chash.ErrInvalidName, e.name))
			}
			f.warnAt(title, e.name, "is taken for a title; if it is a server, move it below the headings")
		}
	}
	if above := findTable(lines[:t.row]); above.known > 0 && above.row < t.row-1 {
		first := lines[above.row]
		f.warnAt(first, first.text, "looks like the headings of another table, which is taken for a title and not read")
	}
	if len(t.headings) == 1 {
		return parsePlain(f, lines[t.row+1:])
	}
	c, err := findColumns(t.headings)
	if err != nil {
		return f.errorAt(lines[t.row], err)
	}
	f.warnOfIgnored(lines[t.row], c, t.headings)
	f.column = fmt.Sprintf("the column %.80q", t.headings[c.name])

	for _, l := range joinQuoted(lines[t.row+1:]) {
		cells := t.split(inlineComment.ReplaceAllStringFunc(l.text, keepIfCell))
		if slices.Equal(cells, t.headings) || strings.Trim(l.text, "-+=|: \t") == "" { // a new page, or a rule
			continue
		}
		e, err := c.entry(l, cells)
		if len(cells) > len(t.headings) && strings.Join(cells[len(t.headings):], "") != "" {
			err = fmt.Errorf("%d cells are under %d headings; put a cell that holds a separator in double quotes",
				len(cells), len(t.headings))
		}
		if err := f.add(l, e, err); err != nil {
			return err
		}
	}
	return nil
}

// joinQuoted makes one line of a row that has a line break inside a cell.
func joinQuoted(lines []line) (rows []line) {
	const mostLines = 20 // beyond that, the quote is a stray one
	for len(lines) > 0 {
		row, size := lines[0], 1
		isOpen := strings.Count(row.text, `"`)%2 == 1 && openCell.MatchString(row.text)
		for isOpen && size < min(len(lines), mostLines) {
			isOpen = strings.Count(lines[size].text, `"`)%2 == 0
			size++
		}
		if isOpen {
			size = 1
		}
		row.text = strings.Join(texts(lines[:size]), "\n")
		rows, lines = append(rows, row), lines[size:]
	}
	return rows
}

var openCell = regexp.MustCompile(`(?:^|[,;\t])"`)

// keepIfCell drops a comment, unless it is part of a cell such as "rack #2".
func keepIfCell(comment string) string {
	if strings.ContainsAny(strings.TrimSpace(comment), ",;|\t\"") {
		return comment
	}
	return ""
}
