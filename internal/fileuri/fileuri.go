// Package fileuri turns paths into DSNs.
package fileuri

import "strings"

// Of returns the URI of a file, whatever characters its path has.
func Of(path string) string {
	return "file:" + strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23", "//", "/%2F").Replace(path)
}
