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
	const left, barWidth, line = 150, 440, 19
	results = results[:min(len(results), 3)]
	var longest time.Duration
	for _, r := range results {
		longest = max(longest, slices.Max(r.times))
	}
	var body strings.Builder
	y := 24
	fmt.Fprintf(&body, `<text x="12" y="%d" font-weight="bold">ORDER BY on %d shuffled words, in ms (shorter is faster)</text>`+"\n", y, *rowCount)
	for _, r := range results {
		y += line + 10
		fmt.Fprintf(&body, `<text x="12" y="%d" font-weight="bold">%s</text>`+"\n", y, r.text)
		for i, t := range r.times {
			y += line
			width, colour := int(barWidth*t/longest), []string{"#c8ccd0", "#0b6bcb", "#7d8590"}[min(i, 2)]
			fmt.Fprintf(&body, `<text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%d" height="14" fill="%s"/><text x="%d" y="%[2]d">%[9]s</text>`+"\n",
				left-8, y, contenders[i].name, left, y-12, width, colour, left+width+6, ms(t))
		}
	}
	const frame = `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="%d" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`
	check(os.WriteFile(path, fmt.Appendf(nil, frame, y+14, &body), 0o644))
}
