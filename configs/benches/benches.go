// Package benches holds the bench files that are built into sard.
package benches

import "embed"

// Files has NAME.yaml for each built-in bench.
//
//go:embed *.yaml
var Files embed.FS
