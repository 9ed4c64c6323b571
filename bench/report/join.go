package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chash/chash"
)

// The picture's keys stand in a block of so many columns and rows, a step apart.
const keyColumns, keyRows, keyStep = 30, 8, 12

var (
	servers       = chash.Nodes("cache1", "cache2", "cache3", "cache4", "cache5")
	serverColours = []string{"#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00"}
)

// joinPicture draws, as SVG, the keys that move when a fifth server joins four.
func joinPicture() (string, error) {
	svg := newDrawing(800, 330)
	err := errors.Join(
		drawJoin(svg, 24, "Modulo", chash.Modulo{}),
		drawJoin(svg, 164, "Consistent hashing (MultiProbe)", chash.MultiProbe{}),
	)
	for i, server := range servers {
		drawKey(svg, 20+90*i, 302, i, false)
		svg.text(float64(36+90*i), 312, grey, server.Name)
	}
	svg.text(480, 312, grey, "A square is a key, and a dot marks a move.")
	return svg.end(), err
}

// drawJoin draws the owners under one strategy, before and after.
func drawJoin(svg *drawing, y int, title string, s chash.Strategy) error {
	const leftX, rightX = 20, 420
	four, err := s.New(servers[:4])
	if err != nil {
		return err
	}
	five, err := s.New(servers)
	if err != nil {
		return err
	}
	keys := make([]string, keyColumns*keyRows)
	for i := range keys {
		keys[i] = fmt.Sprint("user:", i)
	}
	slices.SortStableFunc(keys, func(a, b string) int { return four.Index(a) - four.Index(b) })

	moved := 0
	for i, key := range keys {
		before, after := four.Index(key), five.Index(key)
		dx, dy := i/keyRows*keyStep, 10+i%keyRows*keyStep
		drawKey(svg, leftX+dx, y+dy, before, false)
		drawKey(svg, rightX+dx, y+dy, after, after != before)
		if after != before {
			moved++
		}
	}
	svg.text(leftX, float64(y), bold, title+", four servers")
	svg.text(rightX, float64(y), bold, fmt.Sprintf("A fifth joins: %d of %d keys move", moved, len(keys)))
	return nil
}

func drawKey(svg *drawing, x, y, owner int, moved bool) {
	svg.add(`<rect x="%d" y="%d" width="11" height="11" fill="%s"/>`, x, y, serverColours[owner])
	if moved {
		svg.add(`<circle cx="%d.5" cy="%d.5" r="2.5" fill="white"/>`, x+5, y+5)
	}
}
