package main

import (
	"cmp"
	"fmt"
	"slices"
)

// lessThanMonotone says when a change moves keys between nodes that it did not touch.
var lessThanMonotone = map[string]string{
	"Modulo": "no", "gomemcache": "no", "Maglev": "nearly",
	"Jump": "at the end", "JumpBack": "at the end", "go-jump": "at the end",
}

// tradeOffPicture draws each library's lookup time beside its busiest node, as SVG.
// Each has a row of its own, so that no label can meet another.
func (r *results) tradeOffPicture() string {
	const (
		names, times, loads, monotone = 130.0, 140.0, 430.0, 700.0 // where the columns start
		top, rowHeight, longestBar    = 105.0, 21.0, 205.0
		ours, theirs                  = "#0072b2", "#a8a8a8"
	)
	libs := slices.Concat(strategies, peers)
	time := func(lib string) float64 { return r.time(lookup(lib, 1000)).median() }
	excess := func(lib string) float64 { return 100 * (r.get(balance(lib, 1000), "busiest/fair").median() - 1) }
	slices.SortStableFunc(libs, func(a, b string) int { return cmp.Compare(time(a), time(b)) })
	slowest, worst := time(libs[len(libs)-1]), 1.0
	for _, lib := range libs {
		worst = max(worst, excess(lib))
	}

	svg := newDrawing(800, int(top+rowHeight*float64(len(libs))))
	bar := func(x, y, length float64, colour, label string) {
		svg.add(`<rect x="%g" y="%g" width="%.1f" height="13" fill="%s"/>`, x, y-11, length, colour)
		svg.text(x+length+6, y, "", label)
	}
	svg.text(20, 26, heading, "Speed and balance at 1,000 nodes (shorter is better)")
	bar(20, 50, 13, ours, "chash")
	bar(100, 50, 13, theirs, "other Go libraries")
	svg.text(times, top-24, bold, "One lookup")
	svg.text(loads, top-24, bold, "Busiest node, over its share")
	svg.text(monotone, top-24, bold, "Monotone")
	for i, lib := range libs {
		y, colour := top+rowHeight*float64(i), ours
		if slices.Contains(peers, lib) {
			colour = theirs
		}
		svg.add(`<path d="M20 %gH780" stroke="#ececec"/>`, y-15)
		svg.text(names, y, `text-anchor="end"`, lib)
		bar(times, y, longestBar*time(lib)/slowest, colour, series{time(lib)}.time())
		bar(loads, y, longestBar*excess(lib)/worst, colour, fmt.Sprintf("+%.0f%%", excess(lib)))
		svg.text(monotone, y, "", cmp.Or(lessThanMonotone[lib], "yes"))
	}
	return svg.end()
}
