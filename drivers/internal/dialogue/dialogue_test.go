package dialogue

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sard/drivers/internal/playback"
	"sard/drivers/internal/wire"
)

const (
	lf       = playback.SCPI("\n")
	identity = "Maker,Meter,1,2"
	query    = "READ?;:SYST:ERR?\n"
	fresh    = `+2.5;+0,"No error"`
)

type steps = []playback.Step

var hello = lf.Ask("*IDN?", identity)

func open(t *testing.T, scripts ...steps) (*Session, error) {
	endpoint := wire.Settings{TimeoutMS: 200}.At(playback.Serve(t, scripts...), 115200)
	s, err := Open(t.Context(), SCPI(Device{Role: "meter", Endpoint: endpoint, Ending: "\n"}, "m", Models{Known: regexp.MustCompile("^Maker,Meter")}))
	if err == nil {
		t.Cleanup(func() { _ = s.Close() })
	}
	return s, err
}

func read(t *testing.T, scripts ...steps) (value float64, err error) {
	s, err := open(t, scripts...)
	if err != nil {
		t.Fatal(err)
	}
	err = s.Do(t.Context(), func(l *Line) (err error) {
		value, err = l.GetNumber(t.Context(), "READ?", 0)
		return err
	})
	return value, err
}

func TestTheFreshReplyIsFound(t *testing.T) {
	answer := func(reply string) steps { return steps{{Expect: query, Reply: reply}} }
	again := func(reply string) steps {
		return slices.Concat(steps{{Expect: "*IDN?\n", Reply: reply, NewConnection: true}}, lf.Get("READ?", "+2.5"))
	}
	for name, script := range map[string]steps{
		"CR":              answer(fresh + "\r"),
		"LF":              answer(fresh + "\n"),
		"LF CR":           answer("\r" + fresh + "\n\r"),
		"no ending":       answer(fresh),
		"NUL padding":     answer("\x00\x00" + fresh + "\n\x00\x00"),
		"XON and XOFF":    answer("+2\x13\x11.5;+0,\"No error\"\n"),
		"echo":            answer(query + fresh + "\n"),
		"glued echo":      answer(strings.TrimSpace(query) + fresh + "\n"),
		"second identity": answer(identity + "\n" + fresh + "\n"),
		"late reply":      slices.Concat(answer(""), again(`+9.1;+0,"No error"`+"\n"+identity+"\n")),
		"torn reply":      slices.Concat(answer("+9.1"), again(`E-3;+0,"No error"`+"\n"+identity+"\n")),
		"lost character":  slices.Concat(answer("+9\x001;+0,\"No error\"\n"), again(identity+"\n")),
		"sentinel":        slices.Concat(answer(`199.999E+99;+0,"No error"`+"\n"), again(identity+"\n")),
		"endless reply":   slices.Concat(answer(strings.Repeat("9", 2*maxReply)), again(identity+"\n")),
		"dropped link":    slices.Concat(steps{{Expect: query, Hangup: true}}, again(identity)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got, err := read(t, hello, script); got != 2.5 || err != nil {
				t.Errorf("read %v, %v", got, err)
			}
		})
	}
}

func TestAnUnaskedLineIsNotTheNextReply(t *testing.T) {
	got, err := read(t, lf.Ask("*IDN?", identity+"\n"+`+9.1;+0,"No error"`), playback.Reconnected(hello), lf.Get("READ?", "+2.5"))
	if got != 2.5 || err != nil {
		t.Errorf("read %v, %v", got, err)
	}
}

func TestARefusalIsNotRepeated(t *testing.T) {
	_, err := read(t, hello, lf.Ask(strings.TrimSpace(query), `+1.0;-231,"Data questionable;Input Overload"`))
	var refusal InstrumentError
	if !errors.As(err, &refusal) || refusal != (InstrumentError{-231, "Data questionable;Input Overload"}) {
		t.Error(err)
	}
}

func TestAnotherInstrumentIsRefused(t *testing.T) {
	if _, err := open(t, lf.Ask("*IDN?", "Maker,Generator,1,2")); err == nil || !strings.Contains(err.Error(), "Maker,Generator") {
		t.Error(err)
	}
	swapped := playback.Reconnected(lf.Ask("*IDN?", "Maker,Meter,7,2"))
	_, err := read(t, hello, steps{{Expect: query, Hangup: true}}, swapped, swapped, swapped)
	if err == nil || !strings.Contains(err.Error(), "put the first instrument back") {
		t.Error(err)
	}
}

func TestALineBreakNeverReachesTheInstrument(t *testing.T) {
	s, err := open(t, hello)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Do(t.Context(), func(l *Line) error { return l.Send(t.Context(), "A\n*RST") }); err == nil {
		t.Error("sent")
	}
}

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{"+1.23456789E-03": 0.00123456789, "-40": -40, ".5": 0.5} {
		if got, err := Number(text); got != want || err != nil {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"9.91E37", "+9.9E37", "-9.9e+037", "199.999E+99", "1e999", "NAV", "nan"} {
		if _, err := Number(text); !errors.Is(err, ErrSentinel) {
			t.Errorf("%q: %v", text, err)
		}
	}
	for _, text := range []string{"", "1,5", "0x10", "1_0", "1E", "1 2"} {
		if _, err := Number(text); err == nil || errors.Is(err, ErrSentinel) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzReply(f *testing.F) {
	for _, seed := range []string{fresh, `-113,"Undefined header;x"`, "9.91E37", "\x00READ?1.5\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, reply string) {
		reply = clean(reply, []string{"READ?"})
		if value, err := Number(reply); err == nil && (math.IsNaN(value) || math.Abs(value) >= 9e37) {
			t.Errorf("%q passed as %v", reply, value)
		}
		if value, entry, err := splitChecked(reply); err == nil && (!strings.Contains(reply, value) || !strings.HasSuffix(reply, entry.Text+`"`)) {
			t.Errorf("%q split into %q and %v", reply, value, entry)
		}
	})
}
