package main

import (
	"fmt"
	"strconv"
	"strings"
)

// A table is Markdown, with its first column to the left and the rest to the right.
type table struct{ strings.Builder }

func newTable(headings ...string) *table {
	t := new(table)
	t.row(headings...)
	t.WriteString("|---|" + strings.Repeat("--:|", len(headings)-1) + "\n")
	return t
}

func (t *table) row(cells ...string) { t.WriteString(row(cells...)) }

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// grid returns the table that has a cell for each row and each count of nodes.
func grid(rows []string, counts []int, cell func(row string, count int) string) string {
	headings := []string{"Nodes"}
	for _, n := range counts {
		headings = append(headings, grouped(n))
	}
	t := newTable(headings...)
	for _, row := range rows {
		cells := []string{row}
		for _, n := range counts {
			cells = append(cells, cell(row, n))
		}
		t.row(cells...)
	}
	return t.String()
}

// scaled spells x in the largest of units, each step times the last, that fits.
func scaled(x, step float64, units ...string) string {
	for x >= 1000 && len(units) > 1 {
		x, units = x/step, units[1:]
	}
	if x < 10 {
		return fmt.Sprintf("%.1f %s", x, units[0])
	}
	return fmt.Sprintf("%.0f %s", x, units[0])
}

func (s series) time() string            { return scaled(s.median(), 1000, "ns", "µs", "ms", "s") }
func (s series) bytes() string           { return scaled(s.median(), 1024, "B", "KiB", "MiB", "GiB") }
func (s series) as(format string) string { return fmt.Sprintf(format, s.median()) }

func (s series) times() string {
	if s.median() < 2 {
		return s.as("%.2f×")
	}
	return s.as("%.1f×")
}

func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%d,%03d", n/1000, n%1000)
}
