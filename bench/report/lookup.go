package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A line is one library's lookup time at each of the sizes.
type line struct {
	lib, colour string
	times       []float64
}

func logScale(v, from, to, first, last float64) float64 {
	return first + (last-first)*math.Log(v/from)/math.Log(to/from)
}

// lookupPicture draws lookup time against node count, as SVG, for one strategy of each kind.
func (r *results) lookupPicture() string {
	const left, right, top, bottom = 70.0, 660.0, 65.0, 380.0
	lines := []line{
		{lib: "MultiProbe", colour: "#c00020"}, {lib: "Table", colour: "#111111"},
		{lib: "Rendezvous", colour: "#7a4fd6"}, {lib: "JumpBack", colour: "#009e73"},
		{lib: "Ketama", colour: "#0072b2"},
	}
	fastest, slowest := 10.0, 1000.0 // the axis grows by tens to hold every time
	for i := range lines {
		for _, n := range sizes {
			ns := r.time(lookup(lines[i].lib, n)).median()
			lines[i].times = append(lines[i].times, ns)
			fastest = min(fastest, math.Pow(10, math.Floor(math.Log10(ns))))
			slowest = max(slowest, math.Pow(10, math.Ceil(math.Log10(ns))))
		}
	}
	last := len(sizes) - 1
	x := func(n int) float64 { return logScale(float64(n), float64(sizes[0]), float64(sizes[last]), left, right) }
	y := func(ns float64) float64 { return logScale(ns, fastest, slowest, bottom, top) }

	svg := newDrawing(800, 435)
	svg.text(left, 26, heading, "Time of one lookup (lower is better)")
	svg.text(left, 45, grey, "Both axes are logarithmic.")
	svg.text((left+right)/2, bottom+43, `text-anchor="middle"`, "nodes")
	for ns := fastest; ns <= slowest; ns *= 10 {
		svg.add(`<path d="M%g %.1fH%g" stroke="#e4e4e4"/>`, left, y(ns), right)
		svg.text(left-8, y(ns)+4, `text-anchor="end"`, strings.Replace(series{ns}.time(), ".0", "", 1))
	}
	for _, n := range sizes {
		svg.add(`<path d="M%.1f %gV%g" stroke="#e4e4e4"/>`, x(n), top, bottom)
		svg.text(x(n), bottom+20, `text-anchor="middle"`, grouped(n))
	}

	// The labels go in from the bottom, each pushed clear of the last.
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.times[last], b.times[last]) })
	label := math.Inf(1)
	for _, l := range lines {
		var points []string
		for i, n := range sizes {
			points = append(points, fmt.Sprintf("%.1f,%.1f", x(n), y(l.times[i])))
		}
		label = min(label-15, y(l.times[last])+4)
		svg.add(`<polyline points="%s" fill="none" stroke="%s" stroke-width="2.2"/>`,
			strings.Join(points, " "), l.colour)
		svg.text(right+8, label, fmt.Sprintf(`fill="%s" %s`, l.colour, bold), l.lib)
	}
	return svg.end()
}
