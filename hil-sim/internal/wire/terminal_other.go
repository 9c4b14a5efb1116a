//go:build !linux && !darwin

package wire

import (
	"errors"
	"io"
)

// HasTerminals reports whether this system has pseudo-terminals.
const HasTerminals = false

func openTerminal() (io.ReadWriteCloser, string, error) { return nil, "", errors.ErrUnsupported }
