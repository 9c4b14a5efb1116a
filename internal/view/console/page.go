// Package console is what the operator's web page shows: its files, and the views of a run and of
// a bench's equipment. internal/service/webconsole serves them.
package console

import (
	"embed"
	"io/fs"
)

//go:embed page
var files embed.FS

// Page returns the page's files.
func Page() fs.FS {
	page, _ := fs.Sub(files, "page") // the name is a valid one
	return page
}
