package safefile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// claimedName is a file that is written once a temporary folder is locked.
// If it is there and the lock is free, the owner has died.
const claimedName = ".claimed"

// TempDir makes a temporary folder, and removes those with the same prefix that killed processes left.
func TempDir(prefix string) (dir string, remove func(), err error) {
	removeAbandoned(prefix)
	if dir, err = os.MkdirTemp("", prefix); err != nil {
		return "", nil, err
	}
	lock, err := LockDir(dir)
	if err != nil {
		return "", nil, errors.Join(err, os.RemoveAll(dir))
	}
	remove = func() { _, _ = lock.Close(), os.RemoveAll(dir) } // the next process tries again
	if err := os.WriteFile(filepath.Join(dir, claimedName), nil, 0o600); err != nil {
		remove()
		return "", nil, err
	}
	return dir, remove, nil
}

// removeAbandoned skips what it cannot remove, such as the folders of another user.
func removeAbandoned(prefix string) {
	entries, _ := os.ReadDir(os.TempDir())
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		dir := filepath.Join(os.TempDir(), entry.Name())
		if _, err := os.Stat(filepath.Join(dir, claimedName)); err != nil {
			continue
		}
		if lock, err := LockDir(dir); err == nil {
			_, _ = lock.Close(), os.RemoveAll(dir)
		}
	}
}
