package report

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"sync"
)

const (
	digestsName   = "files.json"
	digestsFormat = 1
)

// digests are those of a folder's files as they were written. They tell an edited file from one that another build worded otherwise.
// Whoever can edit a file can edit its digest, so a match never makes a file count as checked.
type digests struct {
	Format int `json:"format"`
	// Hash is that of the records that the files were made from.
	Hash   string            `json:"hash"`
	SHA256 map[string]string `json:"sha256"`

	mu sync.Mutex
}

func newDigests(d *document) *digests {
	return &digests{Format: digestsFormat, Hash: d.Hash, SHA256: map[string]string{}}
}

// readDigests returns empty ones for a folder that has none.
func readDigests(dir string) (*digests, error) {
	data, err := readRegular(filepath.Join(dir, digestsName))
	if errors.Is(err, fs.ErrNotExist) {
		return &digests{}, nil
	}
	stored := &digests{}
	if err == nil {
		err = json.Unmarshal(data, stored)
	}
	switch {
	case stored.Format > digestsFormat:
		return &digests{}, fmt.Errorf("it is of format %d, and this sard knows format %d; %w", stored.Format, digestsFormat, errNewerDigests)
	case err != nil:
		return &digests{}, err
	}
	return stored, nil
}

var errNewerDigests = errors.New("install a newer one")

// noting returns write, changed so that it also notes the digest of what it writes.
func (s *digests) noting(name string, write content) content {
	return func(w io.Writer) error {
		hash := sha256.New()
		err := write(io.MultiWriter(w, hash))
		s.mu.Lock()
		defer s.mu.Unlock()
		s.SHA256[name] = hex.EncodeToString(hash.Sum(nil))
		return err
	}
}
