package safefile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyAbandonedTemporaryFoldersAreRemoved(t *testing.T) {
	root := t.TempDir()
	t.Setenv("TMPDIR", root)
	t.Setenv("TMP", root)
	inUse, remove, err := TempDir("sard-")
	if err != nil {
		t.Fatal(err)
	}
	defer remove()
	// A copy has all that a killed process leaves, and no lock.
	abandoned, foreign := filepath.Join(root, "sard-killed"), filepath.Join(root, "sard-notes")
	if os.CopyFS(abandoned, os.DirFS(inUse)) != nil || os.Mkdir(foreign, 0o700) != nil {
		t.Fatal("cannot make the folders")
	}
	next, removeNext, err := TempDir("sard-")
	if err != nil {
		t.Fatal(err)
	}
	removeNext()
	for dir, want := range map[string]bool{inUse: true, foreign: true, abandoned: false, next: false} {
		if _, err := os.Stat(dir); (err == nil) != want {
			t.Errorf("%s: %v", dir, err)
		}
	}
}
