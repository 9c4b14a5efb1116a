// Package playback plays an instrument's side of a script, to pin a driver's bytes in tests.
package playback

import (
	"io"
	"net"
	"slices"
	"sync"
	"testing"
)

// Step is one request and what the instrument does about it.
type Step struct {
	Expect, Reply string
	// Hangup closes the connection after the reply.
	Hangup bool
	// NewConnection expects the driver to have reconnected before this request.
	NewConnection bool
}

// Serve plays the steps on a loopback socket and returns its address. The test fails on any
// other bytes, and if steps are left at its end. The driver must be closed by then.
func Serve(t testing.TB, scripts ...[]Step) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var playing sync.WaitGroup
	playing.Go(func() {
		p := player{t: t, listener: listener}
		defer listener.Close()
		defer p.finish()
		for _, step := range slices.Concat(scripts...) {
			if !p.play(step) {
				return
			}
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		playing.Wait()
	})
	return "tcp://" + listener.Addr().String()
}

type player struct {
	t        testing.TB
	listener net.Listener
	conn     net.Conn
}

func (p *player) play(step Step) bool {
	if step.NewConnection {
		p.finish()
	}
	var err error
	if p.conn == nil {
		if p.conn, err = p.listener.Accept(); err != nil {
			p.t.Errorf("the driver never sent %q", step.Expect)
			return false
		}
	}
	got := make([]byte, len(step.Expect))
	n, _ := io.ReadFull(p.conn, got)
	ok := string(got[:n]) == step.Expect
	if ok {
		_, _ = io.WriteString(p.conn, step.Reply)
	} else {
		p.t.Errorf("the driver sent\n%q, not\n%q", got[:n], step.Expect)
	}
	if step.Hangup || !ok {
		_ = p.conn.Close()
		p.conn = nil
	}
	return ok
}

// finish waits for the driver to hang up.
func (p *player) finish() {
	if p.conn == nil {
		return
	}
	if extra, _ := io.ReadAll(p.conn); len(extra) > 0 {
		p.t.Errorf("the driver also sent %q", extra)
	}
	_ = p.conn.Close()
	p.conn = nil
}

// SCPI writes the steps of an SCPI instrument, given the ending of its requests.
type SCPI string

const noError = `+0,"No error"` + "\r\n"

// Ask is a request and its reply.
func (ending SCPI) Ask(request, reply string) []Step {
	return []Step{{Expect: request + string(ending), Reply: reply + "\r\n"}}
}

// Get is a query that is followed by one for the error queue, which is empty.
func (ending SCPI) Get(query, reply string) []Step {
	return []Step{{Expect: query + ";:SYST:ERR?" + string(ending), Reply: reply + ";" + noError}}
}

// Clear is a query that finds the error queue empty.
func (ending SCPI) Clear() []Step {
	return []Step{{Expect: ":SYST:ERR?" + string(ending), Reply: noError}}
}

// Set is commands that each leave the error queue empty.
func (ending SCPI) Set(commands ...string) (steps []Step) {
	for _, command := range commands {
		steps = append(append(steps, Step{Expect: command + string(ending)}), ending.Clear()...)
	}
	return steps
}

// Confirm is a setting that is then read back.
func (ending SCPI) Confirm(header, value, readBack string) []Step {
	return append(ending.Set(header+" "+value), ending.Get(header+"?", readBack)...)
}

// Reconnected marks steps as beginning on a new connection.
func Reconnected(steps []Step) []Step {
	first := steps[0]
	first.NewConnection = true
	return append([]Step{first}, steps[1:]...)
}
