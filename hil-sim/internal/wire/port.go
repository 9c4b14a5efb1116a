package wire

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"

	"sard/hil-sim/internal/fault"
)

// Protocol is a device as its link sees it.
type Protocol interface {
	// Split returns the length of the first whole request, or 0 if more bytes are needed.
	Split(received []byte) int
	// Answer carries out a request, and returns the reply if there is one.
	Answer(request []byte) []byte
}

// Timing is what a link costs in bench seconds.
type Timing struct{ PerRequest, PerByte float64 }

// IsSerial reports whether the link is a serial line, or stands for one.
func (t Timing) IsSerial() bool { return t.PerByte > 0 }

// Port is a device's socket or serial line. The hub's lock guards its state.
type Port struct {
	hub      *Hub
	device   string
	protocol Protocol
	timing   Timing

	listener net.Listener
	// path is a link to the pseudo-terminal, which changes with each replug.
	path    string
	streams map[io.Closer]bool

	unplugged, oneClient bool
	// refusals is how many more connections the device turns away.
	refusals int
	// held is a late reply. On a socket it is lost with heldFor, the connection that asked.
	held    []byte
	heldFor io.Closer
}

func (h *Hub) add(p *Port, open func() error) (*Port, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	p.hub, p.streams = h, map[io.Closer]bool{}
	h.ports, h.watchers = append(h.ports, p), append(h.watchers, p.watch)
	if err := open(); err != nil {
		return nil, fmt.Errorf("simulated %s: %w", p.device, err)
	}
	return p, nil
}

// Listen serves a device on a loopback port; 0 is any free one.
func (h *Hub) Listen(device string, protocol Protocol, timing Timing, port int) (*Port, error) {
	p := &Port{device: device, protocol: protocol, timing: timing}
	return h.add(p, func() (err error) {
		p.listener, err = new(net.ListenConfig).Listen(h.ctx, "tcp", fmt.Sprintf("127.0.0.1:%d", port))
		if err == nil {
			h.workers.Go(p.accept)
		}
		return err
	})
}

// Terminal serves a device on a pseudo-terminal.
func (h *Hub) Terminal(device string, protocol Protocol, timing Timing) (*Port, error) {
	p := &Port{device: device, protocol: protocol, timing: timing}
	return h.add(p, func() error {
		dir, err := os.MkdirTemp("", "hil-sim-")
		if err != nil {
			return err
		}
		p.path = filepath.Join(dir, device)
		return p.plugTerminal()
	})
}

// Address is tcp://127.0.0.1:N, or the serial port's path.
func (p *Port) Address() string {
	if p.listener == nil {
		return p.path
	}
	return "tcp://" + p.listener.Addr().String()
}

func (p *Port) plugTerminal() error {
	terminal, name, err := openTerminal()
	if err != nil {
		return err
	}
	p.attach(terminal)
	return os.Symlink(name, p.path)
}

func (p *Port) attach(stream io.ReadWriteCloser) {
	p.streams[stream] = true
	p.hub.workers.Go(func() {
		p.serve(stream)
		p.hub.mu.Lock()
		delete(p.streams, stream)
		p.hub.mu.Unlock()
		_ = stream.Close()
	})
}

func (p *Port) accept() {
	for {
		conn, err := p.listener.Accept()
		if err != nil {
			return
		}
		p.hub.mu.Lock()
		if p.unplugged || p.refusals > 0 || p.oneClient && len(p.streams) > 0 {
			p.refusals = max(p.refusals-1, 0)
			_ = conn.Close()
		} else {
			p.attach(conn)
		}
		p.hub.mu.Unlock()
	}
}

// hangUp closes every client's stream.
func (p *Port) hangUp() {
	if p.listener == nil {
		_ = os.Remove(p.path)
	}
	for stream := range p.streams {
		_ = stream.Close()
	}
	clear(p.streams)
	p.held = nil
}

// dropLink hangs up, and is at once ready for a new client.
func (p *Port) dropLink() {
	p.hangUp()
	if p.listener != nil {
		return
	}
	if err := p.plugTerminal(); err != nil {
		p.hub.log.Error().Err(err).Str("device", p.device).Msg("the simulated serial port did not come back")
	}
}

func (p *Port) watch() {
	if !p.unplugged && p.strikes(fault.Unplug) {
		p.unplugged = true
		p.hangUp()
	}
}

func (p *Port) replug() error {
	wasOut := p.unplugged
	p.unplugged, p.oneClient, p.refusals = p.hub.ctx.Err() != nil, false, 0
	if wasOut && !p.unplugged && p.listener == nil {
		return p.plugTerminal()
	}
	return nil
}

func (p *Port) close() {
	p.unplugged = true
	p.hangUp()
	if p.listener != nil {
		_ = p.listener.Close()
	} else if p.path != "" {
		_ = os.Remove(filepath.Dir(p.path))
	}
}

func (p *Port) strikes(kind string) bool { return p.hub.world.Strikes(p.device, kind) }
