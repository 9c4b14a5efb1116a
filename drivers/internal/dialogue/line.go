// Package dialogue talks to instruments in lines of text. It keeps replies matched to their
// requests through echoes, padding, missing endings, late replies and lost links.
package dialogue

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sard/drivers/internal/wire"
)

const (
	// maxReply bounds what is kept of a line that never ends.
	maxReply = 16 << 10
	// slowFactor is how many time-outs a slow command may take.
	slowFactor = 15
)

// Line is an open link on which the instrument has identified itself.
type Line struct {
	session      *Session
	conn         wire.Conn
	pending      string   // received and not yet taken
	sent         []string // since the last reply: the instrument may echo these
	unterminated bool     // the last reply had no ending
}

// Query is a request that has a reply.
type Query struct {
	Text string
	// Takes is the bench time that the instrument needs before it can answer.
	Takes time.Duration
	// IsComplete recognises a reply that has no line ending. If it is nil such a reply is an error, because the first digits of
	// a number also look like a number.
	IsComplete func(reply string) bool
	// Unambiguous says that IsComplete never accepts part of a reply, so there is no need to wait for silence.
	Unambiguous bool
	// slow is for a query that may wait behind a long command.
	slow bool
	// waitFully accepts a reply with no ending only after the whole time-out.
	waitFully bool
}

// IsPlain reports whether text is printable ASCII, and so cannot end one command and begin another.
func IsPlain(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' })
}

// Send writes a command that has no reply.
func (l *Line) Send(ctx context.Context, command string) error {
	if !IsPlain(command) {
		return wire.Final(errors.New("a command may hold only printable ASCII, on one line"))
	}
	l.sent = append(l.sent, command)
	return l.write(ctx, command)
}

func (l *Line) write(ctx context.Context, text string) error {
	return l.conn.Write(ctx, []byte(text+l.session.device.Ending), l.deadline(0))
}

// Ask sends a query and returns its reply.
func (l *Line) Ask(ctx context.Context, q Query) (string, error) {
	if err := l.checkSilent(); err != nil {
		return "", err
	}
	if err := l.Send(ctx, q.Text); err != nil {
		return "", err
	}
	deadline := l.deadline(q.Takes)
	if q.slow {
		deadline = deadline.Add(slowFactor * l.session.device.Endpoint.Timeout())
	}
	for {
		reply, err := l.next(ctx, q, deadline)
		if err != nil {
			return "", fmt.Errorf("%s: %w", q.Text, err)
		}
		if reply != l.session.identity { // an identity here is left over from synchronise
			l.sent = l.sent[:0]
			return reply, nil
		}
	}
}

func (l *Line) deadline(takes time.Duration) time.Time {
	const maxExchangeBytes = 200
	s := l.session
	return time.Now().Add(s.retrier.Timeout() + s.device.Pace.Wall(takes+s.device.Endpoint.Transfer(maxExchangeBytes)))
}

// checkSilent fails if the instrument has sent something unasked, since each reply could then belong to the query before.
func (l *Line) checkSilent() error {
	l.pending += string(l.conn.Waiting())
	for {
		text, ended := l.cutLine()
		// The rest of an echo may still be on its way.
		isEcho := !ended && slices.ContainsFunc(l.sent, func(s string) bool { return strings.HasPrefix(s, text) })
		if text != "" && !isEcho && !strings.HasPrefix(l.session.identity, text) {
			return fmt.Errorf("the instrument sent %.60q unasked", text)
		}
		if !ended {
			return nil
		}
	}
}

// next returns the next line that is neither blank nor an echo.
func (l *Line) next(ctx context.Context, q Query, deadline time.Time) (string, error) {
	for len(l.pending) <= maxReply {
		text, ended := l.cutLine()
		if ended && text != "" {
			l.unterminated = false
			return text, nil
		}
		if ended {
			continue
		}
		until := deadline
		whole := text != "" && q.IsComplete != nil && q.IsComplete(text)
		if whole && !q.waitFully {
			until = time.Now()
			if !l.unterminated || !q.Unambiguous {
				until = until.Add(l.session.device.Endpoint.Quiet())
			}
		}
		chunk, err := l.conn.Read(ctx, until)
		switch timedOut := errors.Is(err, wire.ErrTimeout); {
		case timedOut && whole:
			l.pending, l.unterminated = "", true
			return text, nil
		case timedOut && text != "":
			return "", fmt.Errorf("%w: %.60q came with no line ending; check the instrument's terminator", err, text)
		case err != nil:
			return "", err
		}
		l.pending += string(chunk)
	}
	return "", errors.New("the reply never ends; check the baud rate")
}

// cutLine removes the first line from pending. A line with no ending yet is returned but not removed.
func (l *Line) cutLine() (text string, ended bool) {
	text = l.pending
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		text, l.pending, ended = text[:end], text[end+1:], true
	}
	return clean(text, l.sent), ended
}

var flowControl = strings.NewReplacer("\x11", "", "\x13", "")

// clean strips padding and echoes. A NUL inside the text stays, as it stands for a lost character.
func clean(text string, sent []string) string {
	const padding = "\x00\x03 \t"
	text = strings.Trim(flowControl.Replace(text), padding)
	if slices.Contains(sent, text) {
		return ""
	}
	for _, command := range sent {
		// Only an SCPI command is cut off the front: a short request, such as "1", may also be how a true reply begins.
		if rest, ok := strings.CutPrefix(text, command); ok && strings.ContainsAny(command, "?:") {
			text = strings.TrimLeft(rest, padding)
		}
	}
	return text
}
