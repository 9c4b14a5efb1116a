package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
)

// terminal is standard error with a status line at the bottom, which other output pushes down.
// Where it is not a terminal there is no status line.
type terminal struct {
	out io.Writer
	// fd is -1 unless out is a terminal.
	fd int

	mu     sync.Mutex
	status string
}

func newTerminal(out io.Writer) *terminal {
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return &terminal{out: out, fd: int(f.Fd())}
	}
	return &terminal{out: out, fd: -1}
}

func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, err := io.WriteString(t.out, t.wipe()+printable(string(p))+t.status)
	return len(p), err
}

// wipe uses no escape codes, which old Windows consoles would print.
func (t *terminal) wipe() string {
	if t.status == "" {
		return ""
	}
	return "\r" + strings.Repeat(" ", len([]rune(t.status))) + "\r"
}

func (t *terminal) setStatus(text string) {
	width, _, err := term.GetSize(t.fd)
	if err != nil || width < 2 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	wipe, line := t.wipe(), []rune(oneLine(text))
	t.status = string(line[:min(len(line), width-1)])
	fmt.Fprint(t.out, wipe+t.status)
}

// printable keeps names from files and the network from sending commands to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func oneLine(text string) string { return printable(strings.Join(strings.Fields(text), " ")) }
