package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The plot's edges in pixels, and its range in nanoseconds.
const (
	left, right, top, bottom = 70.0, 660.0, 60.0, 500.0
	fastest, slowest         = 7.0, 20_000.0
)

// A peer has the colour of its rival.
var colours = map[string]string{
	"MultiProbe": "#c00020", "ckit-multiprobe": "#c00020", "ckit-ring": "#0072b2", "authzed": "#0072b2",
	"Table": "#111111", "Maglev": "#888888", "FNVRing": "#56b4e9",
	"Modulo": "#e69f00", "gomemcache": "#e69f00",
	"Ring": "#0072b2", "groupcache": "#0072b2",
	"Ketama": "#d55e00", "serialx": "#d55e00",
	"Jump": "#009e73", "go-jump": "#009e73", "JumpBack": "#7a4fd6",
	"Rendezvous": "#cc79a7", "go-rendezvous": "#cc79a7",
}

func logScale(v, from, to, first, last float64) float64 {
	return first + (last-first)*math.Log(v/from)/math.Log(to/from)
}

// chartSizes are the node counts at which every library is measured.
var chartSizes = sizes[:5]

func x(nodes int) float64  { return logScale(float64(nodes), 5, 10_000, left, right) }
func y(ns float64) float64 { return logScale(ns, fastest, slowest, bottom, top) }

// chart draws lookup time against node count, as SVG.
func (r *results) chart() string {
	svg := newDrawing(800, 555)
	svg.text(left, 26, `font-size="16" font-weight="bold"`, "Time of one lookup (lower is better)")
	svg.text(left, 45, `fill="#555"`, "Solid: chash. Dashed: other Go libraries. Both axes are logarithmic.")
	svg.text((left+right)/2, 543, `text-anchor="middle"`, "nodes")
	for _, ns := range []float64{10, 30, 100, 300, 1000, 3000, 10_000} {
		svg.add(`<path d="M%g %.1fH%g" stroke="#e4e4e4"/>`, left, y(ns), right)
		svg.text(left-8, y(ns)+4, `text-anchor="end"`, strings.Replace(series{ns}.time(), ".0", "", 1))
	}
	for _, n := range chartSizes {
		svg.add(`<path d="M%.1f %gV%g" stroke="#e4e4e4"/>`, x(n), top, bottom)
		svg.text(x(n), bottom+20, `text-anchor="middle"`, grouped(n))
	}

	// The labels go in from the bottom, each pushed clear of the last.
	height := func(lib string, nodes int) float64 { return y(r.time(lookup(nodes, lib)).median()) }
	libs, label := slices.Concat(strategies, peers), math.Inf(1)
	libs = slices.DeleteFunc(libs, func(lib string) bool { return !r.has(lookup(10_000, lib)) })
	slices.SortFunc(libs, func(a, b string) int { return cmp.Compare(height(b, 10_000), height(a, 10_000)) })
	for _, lib := range libs {
		var points []string
		for _, n := range chartSizes {
			points = append(points, fmt.Sprintf("%.1f,%.1f", x(n), height(lib, n)))
		}
		line, text := `stroke-width="2.2"`, `font-weight="bold"`
		if slices.Contains(peers, lib) {
			line, text = `stroke-width="1.6" stroke-dasharray="6 4"`, `font-style="italic"`
		}
		label = min(label-14, height(lib, 10_000)+4)
		svg.add(`<polyline points="%s" fill="none" stroke="%s" %s/>`, strings.Join(points, " "), colours[lib], line)
		svg.text(right+8, label, fmt.Sprintf(`fill="%s" %s`, colours[lib], text), lib)
	}
	return svg.end()
}
