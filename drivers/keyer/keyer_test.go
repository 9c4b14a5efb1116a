package keyer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/playback"
	"sard/internal/base/problem"
)

// TestMain lets the test binary stand in for a laboratory's program, which notes its arguments in its folder.
func TestMain(m *testing.M) {
	if len(os.Args) < 3 || os.Args[1] != "program" {
		os.Exit(m.Run())
	}
	log, _ := os.OpenFile("calls", os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	fmt.Fprintf(log, "%q\n", os.Args[2:])
	fmt.Println("state:", os.Args[2])
	switch os.Args[2] {
	case "fail":
		os.Exit(4)
	case "hang":
		time.Sleep(time.Hour)
	}
}

func program(arguments ...string) Command {
	self, _ := os.Executable()
	return Command{Run: append([]string{self, "program"}, arguments...)}
}

var wifi = Signal{Keyer: "k", Radio: "Wi-Fi", Mode: "802.11b", Channel: 6, FreqMHz: 2437, PowerDBm: -1.5, DutyCycle: 0.983}

func open(t *testing.T, c Config, signal Signal) (_ *Set, calls func() string) {
	t.Helper()
	c.Name = "k"
	dir := t.TempDir()
	s, err := NewSet([]Config{c}, []Signal{signal}, dir, zerolog.Nop())
	if err := errors.Join(c.Validate(), err); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s, func() string {
		text, _ := os.ReadFile(filepath.Join(dir, "calls"))
		return strings.ReplaceAll(string(text), "\n", "")
	}
}

func TestAProgramGetsEachNameAsOneArgument(t *testing.T) {
	t.Parallel()
	signal := wifi
	signal.Mode, signal.Antenna = `b; touch "$HOME" {channel}`, "Ant 1"
	check := program("{channel}")
	check.Expect = "^state: {channel}$"
	s, calls := open(t, Config{
		Start: []Command{program("{mode}", "--chain={antenna}", "{state}", "{channel}/{power_dbm}/{duty_percent}")},
		Check: []Command{check}, Stop: []Command{program("stop")}, Names: Names{Antenna: map[string]string{"Ant 1": "0"}},
	}, signal)
	err := errors.Join(s.Start(t.Context(), signal), s.Check(t.Context(), signal), s.Stop(t.Context(), signal))
	if want := `["stop"]["b; touch \"$HOME\" {channel}" "--chain=0" "none" "6/-1.5/98.3"]["6"]["stop"]`; err != nil || calls() != want {
		t.Errorf("%s, %v", calls(), err)
	}
}

func TestEveryStopRunsWhateverFails(t *testing.T) {
	t.Parallel()
	s, calls := open(t, Config{Start: []Command{program("fail", "{channel}"), program("never")}, Check: []Command{program("fail")},
		Stop: []Command{program("fail"), program("stop")}}, wifi)
	if err := s.Start(t.Context(), wifi); err == nil || !strings.Contains(err.Error(), `exit status 4; it said "state: fail"`) {
		t.Error(err)
	}
	if err := s.Check(t.Context(), wifi); !errors.Is(err, ErrNotKeyed) {
		t.Error(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Stop(cancelled, wifi); err == nil || calls() != `["fail"]["stop"]["fail" "6"]["fail"]["fail"]["stop"]` {
		t.Errorf("%s, %v", calls(), err)
	}
}

func TestAChannelsLabelTunesNothing(t *testing.T) {
	signal := wifi
	signal.Unnumbered = true
	for placeholder, isRefused := range map[string]bool{"{channel}": true, "{freq_mhz}": false} {
		_, err := NewSet([]Config{{Name: "k", Start: []Command{program(placeholder)}}}, []Signal{signal}, "", zerolog.Nop())
		if (err != nil) != isRefused {
			t.Errorf("%s: %v", placeholder, err)
		}
	}
}

func TestTheNextRunStopsWhatAKilledOneStarted(t *testing.T) {
	t.Parallel()
	killed, calls := open(t, Config{Start: []Command{program("{channel}")}, Stop: []Command{program("stop", "{channel}")}}, wifi)
	prefix, other := filepath.Join(killed.dir, "keyed-"), wifi
	other.Channel = 11
	killed.KeepMarks(prefix)
	if err := killed.Start(t.Context(), other); err != nil {
		t.Fatal(err)
	}
	for range 2 { // a system check has no keyed signal of its own
		next, _ := NewSet(killed.configs, nil, killed.dir, zerolog.Nop())
		next.KeepMarks(prefix)
		next.StopAll(t.Context())
	}
	if want := `["stop" "6"]["11"]["stop" "11"]`; calls() != want {
		t.Error(calls())
	}
}

func TestACommandHasATimeLimit(t *testing.T) {
	t.Parallel()
	s, _ := open(t, Config{Start: []Command{program("hang", "{channel}")}, Stop: []Command{program("stop")}, TimeoutS: 0.1}, wifi)
	if err := s.Start(t.Context(), wifi); err == nil || !strings.Contains(err.Error(), "raise timeout_s") {
		t.Error(err)
	}
}

func TestLinesAndSCPI(t *testing.T) {
	t.Parallel()
	signal := wifi
	signal.Mode = "b, 1 Mbit/s?"
	address := playback.Serve(t, []playback.Step{
		{Expect: "OFF\r\n"},
		{Expect: "AT+TX=6,OK\r\n", Reply: "AT+TX=6,OK\r\r\nOK\r\n"},
		{Expect: "*CLS\r\nMODE \"b, 1 Mbit/s?\"\r\n:SYST:ERR?\r\n", Reply: "+0,\"No error\"\n"},
		{Expect: "*CLS\r\nTX?\r\n", Reply: "10\n"},
		{Expect: ":SYST:ERR?\r\n", Reply: "0,\"\"\n"},
		{Expect: "AT+TX=6,OK\r\n", Reply: "AT+TX=6,OK\r\r\nERROR\r\n"},
	})
	s, _ := open(t, Config{
		Address: address, Ending: "crlf", TimeoutS: 0.5, Start: []Command{{Line: "AT+TX={channel},OK", Expect: "OK"}, {SCPI: `MODE "{mode}"`}},
		Check: []Command{{SCPI: "TX?", Expect: "^1$"}}, Stop: []Command{{Line: "OFF"}},
	}, signal)
	if err := s.Start(t.Context(), signal); err != nil {
		t.Error(err)
	}
	if err := s.Check(t.Context(), signal); !errors.Is(err, ErrNotKeyed) {
		t.Error(err)
	}
	s.keyers["k"].isStopped = true
	if err := s.Start(t.Context(), signal); err == nil || !strings.Contains(err.Error(), "ERROR") {
		t.Errorf("an echo was taken for the reply: %v", err)
	}
}

func TestANameThatCouldActIsRefused(t *testing.T) {
	for name, commands := range map[string][]Command{
		"a;reboot": {
			{Run: []string{"adb", "shell", "wl", "{mode}"}}, {Run: []string{"/usr/bin/ssh", "dut", "{mode}"}}, {Run: []string{"python3", "-c", "{mode}"}},
			{Run: []string{"tool", "set {mode}"}}, {Run: []string{`C:\lab\key.BAT`, "{mode}"}}, {Line: `wl "{mode}"`}, {SCPI: "MODE {mode}"},
		},
		"--erase":   {{Run: []string{"tool", "{mode}"}}},
		`";*RST;"`:  {{SCPI: `MODE "{mode}"`}},
		"a\nreboot": {{Run: []string{"tool", "{mode}"}}, {SCPI: `MODE "{mode}"`}},
	} {
		for _, command := range commands {
			_, err := NewSet([]Config{{Name: "k", Start: []Command{command}}}, []Signal{{Keyer: "k", Mode: name}}, "", zerolog.Nop())
			if err == nil || !strings.Contains(err.Error(), "names.mode") {
				t.Errorf("%q in %s: %v", name, command.text(), err)
			}
		}
	}
}

func TestValidateNamesTheKey(t *testing.T) {
	start, stop := []Command{{Run: []string{"tx", "{channel}"}}}, []Command{{Run: []string{"off"}}}
	for key, c := range map[string]Config{
		"start":           {Start: stop, Stop: stop},
		"stop":            {Start: start},
		"start[0]":        {Start: []Command{{Run: []string{"tx", "{channel}", "{powr}"}}}, Stop: stop},
		"start[0].run":    {Start: []Command{{Run: []string{"{channel}"}}}, Stop: stop},
		"address":         {Start: start, Stop: []Command{{Line: "OFF"}}},
		"check[0]":        {Start: start, Stop: stop, Check: []Command{{Line: "TX?"}}, Address: "COM3"},
		"check[0].expect": {Start: start, Stop: stop, Check: []Command{{Run: []string{"tx"}, Expect: "("}}},
		"names.state":     {Start: start, Stop: stop, Names: Names{State: map[string]string{"a": "1"}}},
	} {
		c.Name = "k"
		var l problem.List
		if err := c.Validate(); !errors.As(err, &l) || len(l) != 1 || l[0].Key != key {
			t.Errorf("%s: %v", key, err)
		}
	}
}

func FuzzFill(f *testing.F) {
	f.Add(`QPSK, 1 RB`)
	f.Fuzz(func(t *testing.T, name string) {
		signal := Signal{Mode: name}
		if c, err := (Config{}).fill([]Command{{SCPI: `A "{mode}";B`}}, signal); err == nil && quoted.ReplaceAllString(c[0].SCPI, "") != "A ;B" {
			t.Errorf("%q", c[0].SCPI)
		}
		if c, err := (Config{}).fill([]Command{{Line: "{mode}"}}, signal); err == nil && strings.ContainsAny(c[0].Line, " ;&|$`'\"\\\r\n<>*") {
			t.Errorf("%q", c[0].Line)
		}
	})
}
