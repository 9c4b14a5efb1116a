package wire

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"time"
)

// Event is one line of a transcript. It holds no address, and so none of an error's text.
type Event struct {
	// Instrument is its key in the bench file, and MS the time since its driver was opened.
	Instrument string `json:"instrument"`
	MS         int64  `json:"ms"`
	// Event is opened, unreachable, sent, received, silent, lost or closed.
	Event string `json:"event"`
	// The bytes are in Text if they are ASCII text, and else in Hex.
	Text string `json:"text,omitempty"`
	Hex  string `json:"hex,omitempty"`
}

// Bytes are those that were sent or received.
func (e Event) Bytes() ([]byte, error) {
	if e.Hex != "" {
		return hex.DecodeString(e.Hex)
	}
	return []byte(e.Text), nil
}

// Transcript writes down the exchanges with one instrument.
type Transcript struct {
	// KeepsLine, unless it is nil, decides for each line that is received whether it is written down.
	KeepsLine func(string) bool

	unfinished []byte
	out        io.Writer
	instrument string
	began      time.Time
}

// Transcribed returns the endpoint with a transcript that goes to out, an Event in each write, unless out is nil.
func (e Endpoint) Transcribed(out io.Writer, instrument string) Endpoint {
	if out != nil {
		e.Transcript = &Transcript{out: out, instrument: instrument, began: time.Now()}
	}
	return e
}

func (t *Transcript) note(event string, data []byte) {
	e := Event{Instrument: t.instrument, MS: time.Since(t.began).Milliseconds(), Event: event, Text: string(data)}
	if slices.ContainsFunc(data, func(b byte) bool { return b > '~' || b < ' ' && b != '\r' && b != '\n' }) {
		e.Text, e.Hex = "", hex.EncodeToString(data)
	}
	encoder := json.NewEncoder(t.out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(e) // an instrument must not fail for its transcript, so the writer keeps its own errors
}

func (t *Transcript) noteReceived(data []byte) {
	if t.KeepsLine != nil {
		lines := bytes.SplitAfter(append(t.unfinished, data...), []byte("\n"))
		t.unfinished = lines[len(lines)-1]
		data = bytes.Join(slices.DeleteFunc(lines[:len(lines)-1], func(line []byte) bool { return !t.KeepsLine(string(line)) }), nil)
	}
	if len(data) > 0 {
		t.note("received", data)
	}
}

func (t *Transcript) follow(conn Conn, err error) (Conn, error) {
	if err != nil {
		t.note("unreachable", nil)
		return nil, err
	}
	t.note("opened", nil)
	return transcribed{conn, t}, nil
}

type transcribed struct {
	conn Conn
	*Transcript
}

func (t transcribed) Write(ctx context.Context, data []byte, deadline time.Time) error {
	t.note("sent", data)
	err := t.conn.Write(ctx, data, deadline)
	if err != nil {
		t.note("lost", nil)
	}
	return err
}

func (t transcribed) Read(ctx context.Context, deadline time.Time) ([]byte, error) {
	data, err := t.conn.Read(ctx, deadline)
	switch {
	case err == nil:
		t.noteReceived(data)
	case errors.Is(err, ErrTimeout):
		t.note("silent", nil)
	default:
		t.note("lost", nil)
	}
	return data, err
}

func (t transcribed) Waiting() []byte {
	data := t.conn.Waiting()
	t.noteReceived(data)
	return data
}

func (t transcribed) Close() {
	t.note("closed", nil)
	t.conn.Close()
}
