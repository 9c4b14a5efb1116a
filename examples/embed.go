// Package examples builds the example campaigns into the binary, for `sard demo` and `sard init`.
package examples

import "embed"

// Files has a folder for each example, with its campaign.yaml and scene.yaml.
//
//go:embed */*
var Files embed.FS
