package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// The requests of the kernel's usbtmc driver.
const usbClear, usbSetTimeout = 0x5B02, 0x40045B0A

// usbFile is a device file on which each write is a message, and each read asks for one.
type usbFile interface {
	io.ReadWriteCloser
	setTimeout(time.Duration) error
}

type kernelFile struct{ *os.File }

func (f kernelFile) setTimeout(d time.Duration) error {
	const minMS = 100
	return unix.IoctlSetPointerInt(int(f.Fd()), usbSetTimeout, int(max(minMS, d.Milliseconds())))
}

func openUSBTMC(r resource) (_ messageLink, err error) {
	if r.path == "" {
		if r.path, err = findUSBTMC("/sys/class/usbmisc", r); err != nil {
			return nil, err
		}
	}
	file, err := os.OpenFile(r.path, os.O_RDWR, 0)
	if err != nil {
		return nil, fmt.Errorf("cannot open the device (%w); check that it is plugged in, and that a udev rule lets you use it", err)
	}
	if err := unix.IoctlSetInt(int(file.Fd()), usbClear, 0); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot clear the device (%w); plug it in again", err), file.Close())
	}
	return usbLink{kernelFile{file}}, nil
}

// findUSBTMC looks a device file up by the instrument's numbers, since its own number changes when it is plugged in again.
func findUSBTMC(classDir string, r resource) (string, error) {
	paths, _ := filepath.Glob(filepath.Join(classDir, "usbtmc*")) // the pattern is sound
	for _, path := range paths {
		// The file belongs to an interface, and the numbers to the device above that.
		value := func(key string) string {
			content, _ := os.ReadFile(path + "/device/../" + key)
			return strings.TrimSpace(string(content))
		}
		vendor, _ := strconv.ParseUint(value("idVendor"), 16, 16)
		product, _ := strconv.ParseUint(value("idProduct"), 16, 16)
		if vendor == r.vendor && product == r.product && strings.EqualFold(value("serial"), r.device) {
			return "/dev/" + filepath.Base(path), nil
		}
	}
	return "", errors.New("no USB instrument with these numbers is plugged in; check the cable, and the address against `lsusb -v`")
}

type usbLink struct{ file usbFile }

// within runs a read or a write, which only the driver's time-out can end. A cancelled one is left to that.
func (l usbLink) within(ctx context.Context, deadline time.Time, transfer func() error) error {
	if err := l.file.setTimeout(time.Until(deadline)); err != nil {
		return lost(err)
	}
	done := make(chan error, 1)
	go func() { done <- transfer() }()
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case err := <-done:
		switch {
		case errors.Is(err, unix.ETIMEDOUT):
			return ErrTimeout
		case err != nil:
			return lost(err)
		}
		return nil
	}
}

func (l usbLink) write(ctx context.Context, message []byte, deadline time.Time) error {
	return l.within(ctx, deadline, func() error {
		_, err := l.file.Write(message)
		return err
	})
}

func (l usbLink) read(ctx context.Context, deadline time.Time) ([]byte, error) {
	buffer, length := make([]byte, maxMessage), 0
	if err := l.within(ctx, deadline, func() (err error) {
		length, err = l.file.Read(buffer)
		return err
	}); err != nil {
		return nil, err
	}
	if length == len(buffer) {
		return nil, errEndless
	}
	return buffer[:length], nil
}

func (l usbLink) Close() { _ = l.file.Close() }
