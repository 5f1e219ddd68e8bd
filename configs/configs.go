// Package configs embeds the built-in specs and the files that they name.
package configs

import (
	"embed"
	"io/fs"
	"strings"
)

// Files holds the specs, as NAME.yaml.
//
//go:embed *.yaml *.csv
var Files embed.FS

// Names lists the built-in specs.
func Names() []string {
	names, _ := fs.Glob(Files, "*.yaml") // the pattern is valid
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	return names
}

// Title returns the comment on the first line of a built-in spec.
func Title(name string) string {
	text, _ := Files.ReadFile(name + ".yaml") // no spec, no title
	title, _, _ := strings.Cut(string(text), "\n")
	return strings.TrimSpace(strings.TrimPrefix(title, "#"))
}
