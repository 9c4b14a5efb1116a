//go:build linux || darwin

package wire

import (
	"errors"
	"io"
	"os"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// HasTerminals reports whether this system has pseudo-terminals.
const HasTerminals = true

// terminal is the device's end of a pseudo-terminal. It holds the client's end open too, so that
// the line outlives its clients.
type terminal struct {
	*os.File
	client *os.File
}

func openTerminal() (_ io.ReadWriteCloser, name string, _ error) {
	master, client, err := pty.Open()
	if err != nil {
		return nil, "", err
	}
	defer master.Close()
	if _, err := term.MakeRaw(int(client.Fd())); err != nil {
		return nil, "", errors.Join(err, client.Close())
	}
	// Only a file that is non-blocking from the start has deadlines, and a Close that ends a Read.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, "", errors.Join(err, client.Close())
	}
	if err := unix.SetNonblock(fd, true); err != nil {
		return nil, "", errors.Join(err, unix.Close(fd), client.Close())
	}
	return &terminal{os.NewFile(uintptr(fd), master.Name()), client}, client.Name(), nil
}

// Read keeps clearing the exclusive flag, which would otherwise outlive a client that is killed.
func (t *terminal) Read(buffer []byte) (int, error) {
	const idle = 50 * time.Millisecond
	for {
		if raw, err := t.client.SyscallConn(); err == nil {
			_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TIOCNXCL, 0) })
		}
		_ = t.SetReadDeadline(time.Now().Add(idle))
		if n, err := t.File.Read(buffer); !errors.Is(err, os.ErrDeadlineExceeded) {
			return n, err
		}
	}
}

func (t *terminal) Close() error { return errors.Join(t.File.Close(), t.client.Close()) }
