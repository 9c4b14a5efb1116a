package wire

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"go.bug.st/serial"
)

func TestAddresses(t *testing.T) {
	for _, good := range []string{"tcp://10.0.0.5:502", "tcp://[::1]:5025", "/dev/ttyUSB0", "COM3", `\\.\COM12`,
		"/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0-port0"} {
		if l := (Settings{}).Problems(good); len(l) > 0 {
			t.Errorf("%s: %v", good, l)
		}
	}
	for _, bad := range []string{"", "10.0.0.5:502", "tcp://meter", "tcp://meter:0", "tcp://meter:70000", "tcp://:502",
		"udp://meter:1", "TCPIP::meter::hislip0::INSTR", "GPIB0::31::INSTR", "TCPIP::a b::INSTR", "COM3\n*RST", "tcp://user:hunter2@meter:5025"} {
		if l := (Settings{}).Problems(bad); len(l) != 1 || l[0].Key != "address" || strings.Contains(l.Error(), "hunter2") {
			t.Errorf("%q: %v", bad, l)
		}
	}
}

// A pseudo-terminal ignores framing, so only the mode asked for can be tested.
func TestSerialMode(t *testing.T) {
	for settings, want := range map[Settings]serial.Mode{
		{}: {BaudRate: 4800, DataBits: 8, Parity: serial.NoParity, StopBits: serial.OneStopBit},
		{Baud: 9600, DataBits: 7, Parity: "odd", StopBits: 2}: {
			BaudRate: 9600, DataBits: 7, Parity: serial.OddParity, StopBits: serial.TwoStopBits,
		},
	} {
		if got := *settings.At("COM3", 4800).mode(); got != want {
			t.Errorf("%+v gives %+v, want %+v", settings, got, want)
		}
	}
}

func TestRetriesAreBoundedAndTimeoutsLengthen(t *testing.T) {
	r := NewRetrier(Settings{TimeoutMS: 10}.At("COM3", 9600), zerolog.Nop())
	var allowed []int64
	err := r.Do(t.Context(), func() error {
		allowed = append(allowed, r.Timeout().Milliseconds())
		return ErrTimeout
	})
	if !errors.Is(err, ErrTimeout) || [4]int64(allowed) != [4]int64{10, 20, 40, 40} || len(allowed) != 4 {
		t.Errorf("allowed %v ms, then %v", allowed, err)
	}
	calls := 0
	if err := r.Do(t.Context(), func() error { calls++; return Final(ErrClosed) }); !errors.Is(err, ErrClosed) || calls != 1 {
		t.Errorf("a final error was tried %d times: %v", calls, err)
	}
}

func TestPace(t *testing.T) {
	for pace, want := range map[Pace]time.Duration{0: time.Second, 10: 100 * time.Millisecond, Pace(math.Inf(1)): 0} {
		if got := pace.Wall(time.Second); got != want {
			t.Errorf("pace %v: %v, want %v", pace, got, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Pace(1).Sleep(ctx, time.Hour); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

// unpluggedPort fails every read, and like the serial library takes writes after Close.
type unpluggedPort struct{ bytes.Buffer }

func (*unpluggedPort) Read([]byte) (int, error) { return 0, io.EOF }
func (*unpluggedPort) Close() error             { return nil }

func TestNothingIsWrittenToAClosedPort(t *testing.T) {
	var port unpluggedPort
	conn := newStream(&port)
	defer conn.Close()
	<-conn.closed
	if err := conn.Write(t.Context(), []byte("READ?"), time.Now().Add(time.Minute)); !errors.Is(err, io.EOF) || port.Len() > 0 {
		t.Errorf("wrote %q: %v", port.String(), err)
	}
}
