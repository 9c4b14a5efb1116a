// Package scpi is the instrument's side of SCPI: a strict parser, and the error queue.
package scpi

import (
	"fmt"
	"strings"
)

// Error is an entry of the error queue.
type Error struct {
	Code int
	Text string
}

// The standard errors.
var (
	ErrDataType        = &Error{-104, "Data type error"}
	ErrNoParameter     = &Error{-108, "Parameter not allowed"}
	ErrMissing         = &Error{-109, "Missing parameter"}
	ErrUndefinedHeader = &Error{-113, "Undefined header"}
	ErrSuffix          = &Error{-131, "Invalid suffix"}
	ErrInitIgnored     = &Error{-213, "Init ignored"}
	ErrDeadlock        = &Error{-214, "Trigger deadlock"}
	ErrConflict        = &Error{-221, "Settings conflict"}
	ErrRange           = &Error{-222, "Data out of range"}
	ErrIllegalValue    = &Error{-224, "Illegal parameter value"}
	ErrStale           = &Error{-230, "Data corrupt or stale"}
	ErrQueueOverflow   = &Error{-350, "Queue overflow"}
	ErrUnterminated    = &Error{-420, "Query UNTERMINATED"}
)

const queueDepth = 10

type command struct {
	nodes          []node
	query, hasArgs bool
	run            func(args string) (string, *Error)
}

// Parser carries out one instrument's commands.
type Parser struct {
	// Ignore, if it returns true, has a setting dropped without an error.
	Ignore func() bool
	// Finish waits for the instrument's background work.
	Finish func()

	commands []*command
	resolved map[string]*command
	errors   []*Error
}

// New returns a parser that knows the common commands. It calls reset for *RST.
func New(identity string, reset func()) *Parser {
	p := &Parser{Ignore: func() bool { return false }, Finish: func() {}, resolved: map[string]*command{}}
	p.Report("*IDN", func() string { return identity })
	p.Report("*OPC", func() string { p.Finish(); return "1" })
	p.Report("*TST", func() string { return "0" })
	p.Report("*STB", func() string { return fmt.Sprint(4 * min(len(p.errors), 1)) })
	p.Report("SYSTem:ERRor:[NEXT]", p.nextError)
	p.Do("*RST", reset)
	p.Do("*CLS", func() { p.errors = nil })
	p.Do("*WAI", func() { p.Finish() })
	return p
}

// Raise queues an error.
func (p *Parser) Raise(e *Error) {
	if len(p.errors) == queueDepth {
		p.errors[queueDepth-1] = ErrQueueOverflow
		return
	}
	p.errors = append(p.errors, e)
}

func (p *Parser) nextError() string {
	if len(p.errors) == 0 {
		return `+0,"No error"`
	}
	e := p.errors[0]
	p.errors = p.errors[1:]
	return fmt.Sprintf("%+d,%q", e.Code, e.Text)
}

// Execute carries out a line, and returns its queries' answers joined by semicolons.
// A syntax error ends the line; a failed query says nothing.
func (p *Parser) Execute(line string) string {
	var answers []string
	path := ""
	for _, unit := range units(line) {
		header, args := strings.TrimSpace(unit), ""
		if i := strings.IndexAny(header, " \t"); i >= 0 {
			header, args = header[:i], strings.TrimSpace(header[i:])
		}
		if header == "" {
			continue
		}
		if header[0] != '*' {
			if header[0] == ':' {
				header, path = header[1:], ""
			}
			header = path + header
			path = header[:strings.LastIndexByte(header, ':')+1]
		}
		answer, err := p.run(strings.ToUpper(header), args)
		if answer != "" {
			answers = append(answers, answer)
		}
		if err != nil {
			p.Raise(err)
			if err.Code > -200 {
				break
			}
		}
	}
	return strings.Join(answers, ";")
}

func (p *Parser) run(header, args string) (string, *Error) {
	c := p.resolve(header)
	switch {
	case c == nil:
		return "", ErrUndefinedHeader
	case args == "" && c.hasArgs:
		return "", ErrMissing
	case args != "" && !c.hasArgs:
		return "", ErrNoParameter
	case c.hasArgs && !c.query && p.Ignore():
		return "", nil
	}
	return c.run(args)
}

func (p *Parser) resolve(header string) *command {
	if c := p.resolved[header]; c != nil {
		return c
	}
	name, query := strings.CutSuffix(header, "?")
	words := strings.Split(name, ":")
	for _, c := range p.commands {
		if c.query == query && matches(c.nodes, words) {
			p.resolved[header] = c
			return c
		}
	}
	return nil
}

func (p *Parser) add(pattern string, c command) {
	c.nodes = parsePattern(pattern)
	p.commands = append(p.commands, &c)
}

// Query adds a query that can fail. Patterns leave the question mark out.
func (p *Parser) Query(pattern string, answer func() (string, *Error)) {
	p.add(pattern, command{query: true, run: func(string) (string, *Error) { return answer() }})
}

// Report adds a query that cannot fail.
func (p *Parser) Report(pattern string, answer func() string) {
	p.Query(pattern, func() (string, *Error) { return answer(), nil })
}

// Try adds a command with no parameter that can fail.
func (p *Parser) Try(pattern string, action func() *Error) {
	p.add(pattern, command{run: func(string) (string, *Error) { return "", action() }})
}

// Do adds a command with no parameter that cannot fail.
func (p *Parser) Do(pattern string, action func()) {
	p.Try(pattern, func() *Error { action(); return nil })
}

// Set adds a command with parameters.
func (p *Parser) Set(pattern string, set func(args string) *Error) {
	p.add(pattern, command{hasArgs: true, run: func(args string) (string, *Error) { return "", set(args) }})
}

// QueryOf adds a query with parameters.
func (p *Parser) QueryOf(pattern string, answer func(args string) (string, *Error)) {
	p.add(pattern, command{query: true, hasArgs: true, run: answer})
}
