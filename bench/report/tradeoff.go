package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// These move many more keys than they must, at least when a node leaves the middle of the list.
var notMonotone = []string{"Modulo", "gomemcache", "Maglev", "Jump", "JumpBack", "go-jump"}

// tradeOff draws each library's lookup time against its busiest node, as SVG.
func (r *results) tradeOff() string {
	const right, bottom = 740.0, 420.0
	x := func(peak float64) float64 { return logScale(peak-1, 0.01, 2, left, right) }
	y := func(ns float64) float64 { return logScale(ns, 10, 3000, bottom, top+10) }

	svg := newDrawing(800, 475)
	svg.text(left, 26, `font-size="16" font-weight="bold"`,
		"Lookup time and balance at 1,000 nodes (lower left is better)")
	svg.text(left, 45, `fill="#555"`,
		"Bold: chash. Italic: other Go libraries. Hollow: a node that leaves moves other nodes' keys too.")
	svg.text((left+right)/2, bottom+43, `text-anchor="middle"`, "the busiest node's keys, beyond its share")
	for _, ns := range []float64{10, 30, 100, 300, 1000, 3000} {
		svg.add(`<path d="M%g %.1fH%g" stroke="#e4e4e4"/>`, left, y(ns), right)
		svg.text(left-8, y(ns)+4, `text-anchor="end"`, strings.Replace(series{ns}.time(), ".0", "", 1))
	}
	for _, percent := range []float64{1, 2, 5, 10, 20, 50, 100, 200} {
		svg.add(`<path d="M%.1f %gV%g" stroke="#e4e4e4"/>`, x(1+percent/100), top+10, bottom)
		svg.text(x(1+percent/100), bottom+20, `text-anchor="middle"`, fmt.Sprintf("%g%%", percent))
	}

	// The labels go in from the bottom, each pushed clear of those near it.
	type spot struct{ x, y float64 }
	var labels []spot
	time := func(lib string) float64 { return r.time(lookup(1000, lib)).median() }
	libs := slices.Concat(strategies, peers)
	slices.SortFunc(libs, func(a, b string) int { return cmp.Compare(time(a), time(b)) })
	for _, lib := range libs {
		dot := spot{x(max(r.peak(lib).median(), 1.01)), y(time(lib))}
		label := spot{dot.x + 12, dot.y + 4}
		for _, other := range labels {
			if math.Abs(other.x-label.x) < 75 {
				label.y = min(label.y, other.y-13)
			}
		}
		labels = append(labels, label)

		colour, fill, font := colours[lib], colours[lib], `font-weight="bold"`
		if slices.Contains(notMonotone, lib) {
			fill = "white"
		}
		if slices.Contains(peers, lib) {
			font = `font-style="italic"`
		}
		svg.add(`<circle cx="%.1f" cy="%.1f" r="5" fill="%s" stroke="%s" stroke-width="2"/>`,
			dot.x, dot.y, fill, colour)
		svg.text(label.x, label.y, fmt.Sprintf(`fill="%s" %s`, colour, font), lib)
	}
	return svg.end()
}

// peak returns the busiest node of a strategy or peer, among 1,000.
func (r *results) peak(lib string) series {
	if slices.Contains(strategies, lib) {
		return r.placement(lib, 1000, "peak/avg")
	}
	return r.get("Balance/nodes=1000/lib="+lib, "peak/avg")
}
