// Package tutorial embeds the tutorial's tables, so that it runs without a clone.
package tutorial

import "embed"

// Files holds the tables.
//
//go:embed *.csv
var Files embed.FS
