// Package keyer makes a device transmit with no operator, by the laboratory's own commands: programs, lines of text or SCPI.
// Only a bench file defines commands. No shell is involved, and a campaign's names never become more than one value.
package keyer

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
	"sard/internal/base/problem"
)

var endings = map[string]string{"": "\n", "lf": "\n", "cr": "\r", "crlf": "\r\n"}

// Config is a keyer of a bench file.
type Config struct {
	// Name is what a campaign's radio gives as its keyer.
	Name string `json:"name" required:"true"`
	// Start makes the device transmit, and Stop ends that. Check fails unless it still transmits as it was told.
	Start []Command `json:"start" required:"true"`
	Stop  []Command `json:"stop" required:"true"`
	Check []Command `json:"check,omitempty"`
	// WithTester is for commands that only set the device's antenna or state, while the radio tester makes the call.
	WithTester bool `json:"with_tester,omitempty"`
	// Names turns a campaign's names into the device's own words.
	Names Names `json:"names,omitzero"`
	// TimeoutS is the time limit of each command; 10 by default.
	TimeoutS float64 `json:"timeout_s,omitempty"`
	// Address is where lines and SCPI go: a serial port's name, tcp://host:port or a VISA resource.
	Address string `json:"address,omitempty"`
	wire.Settings
	// Ending ends each line: lf (the default), cr or crlf.
	Ending string `json:"ending,omitempty"`
}

// Command has one of Run, Line and SCPI. Each may hold placeholders, such as {channel}.
type Command struct {
	// Run is a program and its arguments. It must exit with 0.
	Run []string `json:"run,omitempty"`
	// Line is sent as it is.
	Line string `json:"line,omitempty"`
	// SCPI is sent, and must leave the error queue empty.
	SCPI string `json:"scpi,omitempty"`
	// Expect is a regular expression that a line of the output or the reply must match.
	Expect string `json:"expect,omitempty"`
}

// Names has a table for each kind of name. A kind that has one needs every name in it. A radio with no such name has "none".
type Names struct {
	Radio   map[string]string `json:"radio,omitempty"`
	Mode    map[string]string `json:"mode,omitempty"`
	Antenna map[string]string `json:"antenna,omitempty"`
	State   map[string]string `json:"state,omitempty"`
}

func (n Names) tables() map[string]map[string]string {
	return map[string]map[string]string{"radio": n.Radio, "mode": n.Mode, "antenna": n.Antenna, "state": n.State}
}

// Validate reports all that is wrong with the configuration.
func (c Config) Validate() error {
	var l problem.List
	usesLink := false
	for _, list := range []struct {
		key      string
		commands []Command
	}{{"start", c.Start}, {"stop", c.Stop}, {"check", c.Check}} {
		l.Require(len(list.commands) > 0 || list.key == "check", list.key, "give at least one command")
		for i, command := range list.commands {
			l.Nest(problem.Index(list.key, i), command.validate())
			usesLink = usesLink || command.Run == nil
			l.Require(list.key != "check" || command.Line == "" || command.Expect != "", problem.Index(list.key, i),
				"a line can check nothing without expect; add that")
		}
	}
	if usesLink {
		l = append(l, wire.Problems(c.Settings, c.Address)...)
	} else {
		l.Require(c.Address == "", "address", "only a line or scpi needs it; remove the key")
	}
	l.Require(c.Name != "" && dialogue.IsPlain(c.Name), "name", "write printable ASCII on one line")
	l.Require(c.WithTester || c.Sets("channel") || c.Sets("freq_mhz"), "start",
		"no command has {channel} or {freq_mhz}, so every test would be on one channel; add one, or with_tester: true")
	l.Require(endings[c.Ending] != "", "ending", "use lf, cr or crlf")
	l.Require(c.TimeoutMS == 0, "timeout_ms", "a keyer's time limit is timeout_s")
	l.RequireRange("timeout_s", cmp.Or(c.TimeoutS, 1), 0.05, 300)
	for _, kind := range slices.Sorted(maps.Keys(c.Names.tables())) {
		table := c.Names.tables()[kind]
		l.Require(len(table) == 0 || c.Sets(kind), "names."+kind, "no start command has {%s}; add it, or remove this table", kind)
		l.Require(dialogue.IsPlain(strings.Join(slices.Collect(maps.Values(table)), "")), "names."+kind, "write printable ASCII on one line")
	}
	return l.Err()
}

func (c Command) validate() error {
	var l problem.List
	if len(slices.DeleteFunc([]bool{c.Run != nil, c.Line != "", c.SCPI != ""}, func(given bool) bool { return !given })) != 1 {
		l.Add("", "give one of run, line and scpi")
	}
	if c.Run != nil && (len(c.Run) == 0 || c.Run[0] == "" || placeholder.MatchString(c.Run[0])) {
		l.Add("run", "begin with the program's name, which can hold no placeholder")
	}
	l.Require(dialogue.IsPlain(c.Line+c.SCPI), "", "write printable ASCII on one line; the key ending sets the line ending")
	l.Require(c.SCPI == "" || c.Expect == "" || isQuery(c.SCPI), "expect", "only a query has a reply; remove the key")
	for _, m := range placeholder.FindAllStringSubmatch(c.text()+" "+c.Expect, -1) {
		if !slices.Contains(placeholders, m[1]) {
			l.Add("", "unknown placeholder %s; %s", m[0], problem.Suggest(m[1], placeholders))
		}
	}
	if _, err := regexp.Compile(placeholder.ReplaceAllString(c.Expect, "x")); err != nil {
		l.Nest("expect", err)
	}
	return l.Err()
}

// text is the command as it is written.
func (c Command) text() string { return strings.Join(c.Run, " ") + c.Line + c.SCPI }

// Sets reports whether a start command has the placeholder of that name.
func (c Config) Sets(name string) bool {
	return slices.ContainsFunc(c.Start, func(command Command) bool { return strings.Contains(command.text(), "{"+name+"}") })
}
