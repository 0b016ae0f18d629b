package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// drawChart draws a group of bars for each of the first three texts.
func drawChart(path string, results []result) {
	const (
		left, barWidth, lineHeight = 150, 440, 19

		frame = `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="%d" ` +
			`font-family="sans-serif" font-size="13" fill="#1f2328">` + "\n" +
			`<rect width="100%%" height="100%%" fill="#fff"/>` + "\n%s</svg>\n"
		title = `<text x="12" y="%d" font-weight="bold">%s</text>` + "\n"
		name  = `<text x="%d" y="%d" text-anchor="end">%s</text>`
		bar   = `<rect x="%d" y="%d" width="%d" height="14" fill="%s"/>`
		value = `<text x="%d" y="%d">%s</text>` + "\n"
	)
	results = results[:min(len(results), 3)]
	var longest time.Duration
	for _, r := range results {
		longest = max(longest, slices.Max(r.times))
	}
	var body strings.Builder
	y := 24
	fmt.Fprintf(&body, title, y, fmt.Sprintf("ORDER BY on %d shuffled words, in ms (shorter is faster)", *rowCount))
	for _, r := range results {
		y += lineHeight + 10
		fmt.Fprintf(&body, title, y, r.text)
		for i, t := range r.times {
			y += lineHeight
			width := int(barWidth * t / longest)
			colour := []string{"#c8ccd0", "#0b6bcb", "#7d8590"}[min(i, icuIndex)]
			fmt.Fprintf(&body, name, left-8, y, contenders[i].name)
			fmt.Fprintf(&body, bar, left, y-12, width, colour)
			fmt.Fprintf(&body, value, left+width+6, y, ms(t))
		}
	}
	check(os.WriteFile(path, fmt.Appendf(nil, frame, y+14, &body), 0o644))
}
