package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"sard/record"

	"golang.org/x/term"
)

// Screen is standard error with a status line at the bottom, which other output pushes down.
// Where it is not a terminal there is no status line.
type Screen struct {
	out io.Writer
	// fd is -1 unless out is a terminal.
	fd int

	mu     sync.Mutex
	status string
}

// NewScreen wraps standard error.
func NewScreen(out io.Writer) *Screen {
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return &Screen{out: out, fd: int(f.Fd())}
	}
	return &Screen{out: out, fd: -1}
}

func (t *Screen) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, err := io.WriteString(t.out, t.wipe()+Printable(string(p))+t.status)
	return len(p), err
}

// wipe uses no escape codes, which old Windows consoles would print.
func (t *Screen) wipe() string {
	if t.status == "" {
		return ""
	}
	return "\r" + strings.Repeat(" ", len([]rune(t.status))) + "\r"
}

// SetStatus replaces the status line. An empty text removes it.
func (t *Screen) SetStatus(text string) {
	width, _, err := term.GetSize(t.fd)
	if err != nil || width < 2 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	wipe, line := t.wipe(), []rune(OneLine(text))
	t.status = string(line[:min(len(line), width-1)])
	fmt.Fprint(t.out, wipe+t.status)
}

// Printable keeps names from files and the network from sending commands to the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// OneLine is Printable with every run of white space made one space.
func OneLine(text string) string { return Printable(strings.Join(strings.Fields(text), " ")) }

// ShowPrompt asks the operator to do something, and then press Enter.
func (t *Screen) ShowPrompt(prompt *record.Prompt) {
	p := NewPrintout(t.out)
	p.Hang(">>> ", prompt.Text)
	p.Hang(">>> ", fmt.Sprintf("Press Enter when that is done (prompt %s).", prompt.ID))
	fmt.Fprint(t, "\n", p.text.String())
}
