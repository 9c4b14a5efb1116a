// Package signature signs a run's folder with an SSH key, and checks that. The folder gets a list of its files'
// digests, as sha256sum writes it, and that list's signature, as `ssh-keygen -Y sign` writes it.
package signature

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hiddeco/sshsig"
	"golang.org/x/crypto/ssh"

	"sard/internal/base/safefile"
)

// The files of a signature, and the namespace that keeps it from standing for anything else.
const (
	ListName      = "SHA256SUMS"
	SignatureName = ListName + ".sig"
	Namespace     = "sard"
)

// ErrUnsigned is the error of a folder with no signature.
var ErrUnsigned = errors.New("the run is not signed")

// IsSigned reports whether a folder has a signature, right or wrong.
func IsSigned(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, SignatureName))
	return err == nil
}

// Sign signs every file in dir.
func Sign(dir string, key ssh.Signer) error {
	digests, err := digestsOf(dir)
	if err != nil {
		return err
	}
	var list bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(digests)) {
		if strings.ContainsAny(name, "\n\r\\") {
			return fmt.Errorf("the name %q cannot be listed; rename the file", name)
		}
		fmt.Fprintf(&list, "%s  %s\n", digests[name], name)
	}
	signed, err := sshsig.Sign(bytes.NewReader(list.Bytes()), key, sshsig.HashSHA512, Namespace)
	if err != nil {
		return fmt.Errorf("signing %s: %w", dir, err)
	}
	if err := safefile.WriteBytes(filepath.Join(dir, ListName), list.Bytes()); err != nil {
		return err
	}
	return safefile.WriteBytes(filepath.Join(dir, SignatureName), sshsig.Armor(signed))
}

// Check is how a folder stands to its signature.
type Check struct {
	Key ssh.PublicKey
	// Signed are the names in the list. Faults are the signed files that are changed or gone, and Added those that are not signed.
	Signed, Faults, Added []string
}

// Verify fails unless the list is as some key signed it. Whether to trust that key is the caller's to decide.
func Verify(dir string) (c Check, err error) {
	armored, errSignature := os.ReadFile(filepath.Join(dir, SignatureName))
	if errors.Is(errSignature, fs.ErrNotExist) {
		return c, ErrUnsigned
	}
	list, errList := os.ReadFile(filepath.Join(dir, ListName))
	signed, err := sshsig.Unarmor(armored)
	if err = errors.Join(errSignature, errList, err); err != nil {
		return c, fmt.Errorf("the signature cannot be read: %w", err)
	}
	if sshsig.Verify(bytes.NewReader(list), signed, signed.PublicKey, signed.HashAlgorithm, Namespace) != nil {
		return c, errors.New(ListName + " is not as it was signed")
	}
	c.Key = signed.PublicKey
	digests, err := digestsOf(dir)
	for line := range strings.Lines(string(list)) {
		digest, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		if now, exists := digests[name]; !exists {
			c.Faults = append(c.Faults, name+": it was signed, and is missing")
		} else if now != digest {
			c.Faults = append(c.Faults, name+": it was changed after it was signed")
		}
		c.Signed = append(c.Signed, name)
		delete(digests, name)
	}
	c.Added = slices.Sorted(maps.Keys(digests))
	return c, err
}

// digestsOf leaves out hidden files, such as locks, and the signature's own.
func digestsOf(dir string) (map[string]string, error) {
	digests, folder := map[string]string{}, os.DirFS(dir)
	return digests, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || strings.HasPrefix(entry.Name(), ".") || name == ListName || name == SignatureName {
			return err
		}
		file, err := folder.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		hash := sha256.New()
		_, err = io.Copy(hash, file)
		digests[name] = fmt.Sprintf("%x", hash.Sum(nil))
		return err
	})
}
