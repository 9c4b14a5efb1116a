// Package schemas holds the JSON Schemas of the files that users write and of the messages on NATS.
package schemas

import "embed"

//go:generate go run ./internal/generate

// Files has NAME.schema.json for each kind of file and message.
//
//go:embed *.schema.json
var Files embed.FS
