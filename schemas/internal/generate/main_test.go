package main

import (
	"bytes"
	"testing"

	"sard/schemas"
)

func TestTheSchemasAreUpToDate(t *testing.T) {
	files, err := generate("../../..")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if got, _ := schemas.Files.ReadFile(name); !bytes.Equal(got, want) {
			t.Errorf("%s is out of date; run `go generate ./schemas`", name)
		}
	}
}
