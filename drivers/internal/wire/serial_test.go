//go:build linux

package wire

import (
	"errors"
	"testing"
	"time"

	"github.com/creack/pty"
)

func TestSerialPort(t *testing.T) {
	master, slave, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer master.Close()
	defer slave.Close()
	endpoint := Settings{}.At(slave.Name(), 19200)
	soon := func() time.Time { return time.Now().Add(60 * time.Millisecond) }
	late := time.Now().Add(time.Minute)

	conn, err := Dial(t.Context(), endpoint)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := conn.Read(t.Context(), soon()); !errors.Is(err, ErrTimeout) {
		t.Errorf("silence gives %v", err)
	}
	conn.Close()

	conn, err = Dial(t.Context(), endpoint)
	if err != nil {
		t.Fatalf("reopening: %v", err)
	}
	defer conn.Close()
	if _, err := master.WriteString("x"); err != nil {
		t.Fatal(err)
	}
	if got, err := conn.Read(t.Context(), late); string(got) != "x" {
		t.Errorf("read %q, %v", got, err)
	}
	// Nobody reads the other end, so the port's buffer fills.
	if err := conn.Write(t.Context(), make([]byte, 1<<20), soon()); !errors.Is(err, ErrTimeout) {
		t.Errorf("a blocked write gives %v", err)
	}
	master.Close()
	if _, err := conn.Read(t.Context(), late); err == nil || errors.Is(err, ErrTimeout) {
		t.Errorf("an unplugged adapter gives %v", err)
	}
}
