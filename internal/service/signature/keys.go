package signature

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"
)

// PassphraseVariable holds the passphrase of a key, since everyone on a machine can read a command line.
const PassphraseVariable = "SARD_KEY_PASSPHRASE"

// LoadKey reads a private key as ssh-keygen writes it.
func LoadKey(file string) (ssh.Signer, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	key, err := ssh.ParsePrivateKey(data)
	if locked := (&ssh.PassphraseMissingError{}); errors.As(err, &locked) {
		if key, err = ssh.ParsePrivateKeyWithPassphrase(data, []byte(os.Getenv(PassphraseVariable))); err != nil {
			return nil, fmt.Errorf("%s is locked; put its passphrase in %s", file, PassphraseVariable)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s is no private key that sard can use; make one with `ssh-keygen -t ed25519`, and name the file without .pub",
			file)
	}
	return key, nil
}

// SignerOf returns who a file says owns a key, or "" if it does not allow the key. The file is a public key, or the
// allowed signers of ssh-keygen.
func SignerOf(key ssh.PublicKey, file string, now time.Time) (string, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	for i, line := range strings.Split(strings.TrimPrefix(string(data), "\ufeff"), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || strings.HasPrefix(fields[0], "#") {
			continue
		}
		// A public key's file has no owner ahead of the key.
		owner := fields[0]
		allowed, _, options, _, err := ssh.ParseAuthorizedKey([]byte(strings.Join(fields[1:], " ")))
		if err != nil {
			allowed, _, options, _, err = ssh.ParseAuthorizedKey([]byte(line))
			owner = "the owner of " + file
		}
		if err != nil {
			return "", fmt.Errorf("%s:%d: no public key; a line has a name, then the content of the key's .pub file", file, i+1)
		}
		if bytes.Equal(allowed.Marshal(), key.Marshal()) && !slices.ContainsFunc(options, func(o string) bool { return !permits(o, now) }) {
			return owner, nil
		}
	}
	return "", nil
}

// permits reports whether an option of an allowed signer lets the key sign runs. One that is not known does not.
func permits(option string, now time.Time) bool {
	name, value, _ := strings.Cut(option, "=")
	value = strings.Trim(value, `"`)
	switch strings.ToLower(name) {
	case "namespaces":
		matches := func(pattern string) bool {
			matched, _ := path.Match(pattern, Namespace) // a malformed pattern matches nothing
			return matched
		}
		patterns := strings.Split(value, ",")
		return slices.ContainsFunc(patterns, matches) &&
			!slices.ContainsFunc(patterns, func(p string) bool { return strings.HasPrefix(p, "!") && matches(p[1:]) })
	case "valid-after":
		at, err := parseMoment(value)
		return err == nil && !now.Before(at)
	case "valid-before":
		at, err := parseMoment(value)
		return err == nil && !now.After(at)
	}
	return false
}

// parseMoment reads YYYYMMDD, with HHMM or HHMMSS if wanted. It is local time unless it ends in Z.
func parseMoment(text string) (time.Time, error) {
	const layout = "20060102150405"
	zone := time.Local
	text, isUTC := strings.CutSuffix(text, "Z")
	if isUTC {
		zone = time.UTC
	}
	return time.ParseInLocation(layout[:min(len(text), len(layout))], text, zone)
}
