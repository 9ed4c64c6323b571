package main

import (
	"fmt"
	"strings"
)

// Styles of text.
const (
	bold    = `font-weight="bold"`
	heading = `font-size="16" ` + bold
	grey    = `fill="#555"`
)

// A drawing is an SVG picture in the making.
type drawing struct{ strings.Builder }

func newDrawing(width, height int) *drawing {
	d := new(drawing)
	d.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"`, width, height)
	d.add(`font-family="sans-serif" font-size="13">`)
	d.add(`<rect width="%d" height="%d" fill="white"/>`, width, height)
	return d
}

func (d *drawing) add(format string, args ...any) { fmt.Fprintf(d, format+"\n", args...) }

func (d *drawing) text(x, y float64, style, text string) {
	d.add(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, style, text)
}

func (d *drawing) end() string { return d.String() + "</svg>\n" }
