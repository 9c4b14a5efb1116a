package wire

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"
)

const (
	prologixPort = "1234"
	prologixBaud = 115200
	// busRead is how long the adapter listens at a time. It is short, so that a slow instrument does not hold up the others.
	busRead = 200 * time.Millisecond
)

var (
	adapterVersion = regexp.MustCompile(`(?i)[^\r\n]*(prologix|AR488|GPIB)[^\r\n]*ver[^\r\n]*\r?\n$`)
	// The adapter takes these as its own, unless each follows an escape.
	escapeForBus = strings.NewReplacer("\r", "\x1b\r", "\n", "\x1b\n", "\x1b", "\x1b\x1b", "+", "\x1b+")

	errAdapterClosed = errors.New("the link to the GPIB adapter was lost")
)

// adapter is a Prologix adapter, which the instruments on its bus share.
type adapter struct {
	name    resource
	timeout time.Duration
	// users is guarded by the lock of adapters, and all below it by the turn.
	users int
	turn  chan struct{}
	// conn is nil while the adapter is not open. openings counts how often it has been.
	conn     *stream
	openings int
	// addressed is the instrument that it talks to, and version its reply to ++ver.
	addressed string
	version   []byte
}

// adapters has those in use. An adapter takes one client, so this process opens each once.
var adapters = struct {
	sync.Mutex
	named map[resource]*adapter
}{named: map[resource]*adapter{}}

// gpibLink is one instrument behind an adapter.
type gpibLink struct {
	*adapter
	address string
	opening int
}

func dialPrologix(ctx context.Context, e Endpoint, r resource) (*gpibLink, error) {
	name, err := parseResource(e.GPIBAdapter)
	if err != nil {
		return nil, Final(err)
	}
	adapters.Lock()
	if adapters.named[name] == nil {
		adapters.named[name] = &adapter{name: name, timeout: e.Timeout(), turn: make(chan struct{}, 1)}
	}
	l := &gpibLink{adapter: adapters.named[name], address: r.device}
	l.users++
	adapters.Unlock()

	err = l.take(ctx, func(ctx context.Context) error {
		if err := l.open(ctx); err != nil {
			return fmt.Errorf("its GPIB adapter at %s: %w", e.GPIBAdapter, err)
		}
		l.opening = l.openings
		return l.send(ctx, "++clr")
	})
	if err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// take gives work the adapter, and lets it finish: a reply that was left on its way would be taken for another instrument's.
func (a *adapter) take(ctx context.Context, work func(context.Context) error) error {
	select {
	case a.turn <- struct{}{}:
		defer func() { <-a.turn }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	err := work(context.WithoutCancel(ctx))
	if err != nil && !errors.Is(err, errAdapterClosed) {
		a.hangUp()
	}
	return err
}

func (a *adapter) hangUp() {
	if a.conn != nil {
		a.conn.Close()
	}
	a.conn, a.addressed = nil, ""
}

// open sets all that the last user may have changed. The first command spares the adapter's memory.
func (a *adapter) open(ctx context.Context) (err error) {
	if a.conn != nil {
		return nil
	}
	a.conn, err = openStream(ctx, Settings{TimeoutMS: int(a.timeout.Milliseconds())}.At("", prologixBaud), a.name)
	if err != nil {
		return err
	}
	a.openings++
	// A clone restarts when its port is opened, and hears nothing for a while.
	const tries = 4
	var heard []byte
	for range tries {
		if heard, err = a.askVersion(ctx, adapterVersion.Match); !errors.Is(err, ErrTimeout) {
			break
		}
	}
	if err != nil {
		return fmt.Errorf("++ver: %w; check that it is a Prologix adapter", err)
	}
	a.version = adapterVersion.Find(heard)
	return a.command(ctx, "++savecfg 0", "++mode 1", "++auto 0", "++eoi 1", "++eos 3", "++eot_enable 1", "++eot_char 10",
		fmt.Sprint("++read_tmo_ms ", busRead.Milliseconds()))
}

func (a *adapter) command(ctx context.Context, lines ...string) error {
	return a.conn.Write(ctx, []byte(strings.Join(lines, "\n")+"\n"), time.Now().Add(a.timeout))
}

// askVersion returns all that comes up to the end of the version.
func (a *adapter) askVersion(ctx context.Context, isWhole func([]byte) bool) ([]byte, error) {
	if err := a.command(ctx, "++ver"); err != nil {
		return nil, err
	}
	return a.collect(ctx, time.Now().Add(a.timeout), isWhole)
}

// collect returns what it has even with an error.
func (a *adapter) collect(ctx context.Context, deadline time.Time, isWhole func([]byte) bool) (heard []byte, err error) {
	for !isWhole(heard) {
		chunk, err := a.conn.Read(ctx, deadline)
		if err != nil {
			return heard, err
		}
		heard = append(heard, chunk...)
		if len(heard) > maxMessage {
			return nil, errEndless
		}
	}
	return heard, nil
}

// send is for a line that concerns this link's instrument.
func (l *gpibLink) send(ctx context.Context, line string) error {
	if l.conn == nil || l.opening != l.openings {
		return errAdapterClosed
	}
	l.conn.Waiting()
	lines := []string{line}
	if l.addressed != l.address {
		lines, l.addressed = []string{"++addr " + l.address, line}, l.address
	}
	return l.command(ctx, lines...)
}

func (l *gpibLink) write(ctx context.Context, message []byte, _ time.Time) error {
	return l.take(ctx, func(ctx context.Context) error { return l.send(ctx, escapeForBus.Replace(string(message))) })
}

func (l *gpibLink) read(ctx context.Context, deadline time.Time) (message []byte, err error) {
	for !isLine(message) {
		if !time.Now().Before(deadline) {
			return nil, ErrTimeout
		}
		if err := l.take(ctx, func(ctx context.Context) error {
			part, err := l.listen(ctx)
			message = bytes.TrimLeft(append(message, part...), "\r\n")
			return err
		}); err != nil {
			return nil, err
		}
	}
	return message, nil
}

func isLine(heard []byte) bool {
	return bytes.HasSuffix(heard, []byte("\n")) && len(bytes.TrimSpace(heard)) > 0
}

// listen reads the bus once. The adapter ends a read that finds nothing in silence, so its version then marks the end.
func (l *gpibLink) listen(ctx context.Context) ([]byte, error) {
	if err := l.send(ctx, "++read eoi"); err != nil {
		return nil, err
	}
	heard, err := l.collect(ctx, time.Now().Add(busRead*3/2), isLine)
	if !errors.Is(err, ErrTimeout) {
		return heard, err
	}
	late, err := l.askVersion(ctx, func(heard []byte) bool { return bytes.HasSuffix(heard, l.version) })
	return append(heard, bytes.TrimSuffix(late, l.version)...), err
}

// Close frees the adapter once its last instrument is closed.
func (l *gpibLink) Close() {
	adapters.Lock()
	defer adapters.Unlock()
	l.users--
	if l.users == 0 {
		delete(adapters.named, l.name)
		l.hangUp()
	}
}
