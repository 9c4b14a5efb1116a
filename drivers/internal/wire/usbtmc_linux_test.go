package wire

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// fakeUSB has the kernel driver's manner: a read with nothing to say fails after the time-out.
type fakeUSB struct{ written, reply string }

func (f *fakeUSB) Write(data []byte) (int, error) {
	f.written, f.reply = string(data), "ACME,U1,2,3"
	return len(data), nil
}

func (f *fakeUSB) Read(buffer []byte) (int, error) {
	if f.reply == "" {
		return 0, &os.PathError{Op: "read", Err: unix.ETIMEDOUT}
	}
	defer func() { f.reply = "" }()
	return copy(buffer, f.reply), nil
}

func (*fakeUSB) Close() error                   { return nil }
func (*fakeUSB) setTimeout(time.Duration) error { return nil }

func TestUSBTMCCarriesWholeMessages(t *testing.T) {
	device, deadline := &fakeUSB{}, time.Now().Add(time.Minute)
	conn := messages{usbLink{device}}
	err := errors.Join(conn.Write(t.Context(), []byte("*IDN?\r"), deadline), conn.Write(t.Context(), []byte("\x03\r"), deadline))
	if reply, _ := conn.Read(t.Context(), deadline); err != nil || device.written != "*IDN?\n" || string(reply) != "ACME,U1,2,3\n" {
		t.Errorf("wrote %q and read %q, %v", device.written, reply, err)
	}
	if _, err := conn.Read(t.Context(), deadline); !errors.Is(err, ErrTimeout) {
		t.Error(err)
	}
}

func TestAUSBInstrumentIsFoundByItsSerialNumber(t *testing.T) {
	root := t.TempDir()
	for name, serial := range map[string]string{"usbtmc0": "MY1", "usbtmc1": "MY2"} {
		device, class := filepath.Join(root, serial), filepath.Join(root, name)
		err := errors.Join(os.MkdirAll(device+"/interface", 0o700), os.Mkdir(class, 0o700), os.Symlink(device+"/interface", class+"/device"))
		for key, value := range map[string]string{"idVendor": "0957\n", "idProduct": "2a18\n", "serial": serial + "\n"} {
			err = errors.Join(err, os.WriteFile(filepath.Join(device, key), []byte(value), 0o600))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for serial, want := range map[string]string{"MY2": "/dev/usbtmc1", "MY3": ""} {
		if got, err := findUSBTMC(root, resource{vendor: 0x957, product: 0x2A18, device: serial}); got != want || (err == nil) != (want != "") {
			t.Errorf("%s: %q, %v", serial, got, err)
		}
	}
}
