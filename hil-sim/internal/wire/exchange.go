package wire

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"time"

	"sard/hil-sim/internal/fault"
)

const (
	// A slow reply costs slowSeconds of bench time, but stalls for only defaultDelayMS on the wall.
	slowSeconds    = 0.55
	defaultDelayMS = 20
	blockedTries   = 2
)

// output is what goes back for one request: first, a pause on the wall, then rest.
type output struct {
	first, rest []byte
	pause       time.Duration
}

func (p *Port) serve(stream io.ReadWriteCloser) {
	var received []byte
	chunk := make([]byte, 4096)
	for {
		n, err := stream.Read(chunk)
		if err != nil {
			return
		}
		received = append(received, chunk[:n]...)
		for length := p.protocol.Split(received); length > 0; length = p.protocol.Split(received) {
			var out output
			p.hub.Do(func() { out = p.exchange(stream, received[:length]) })
			p.send(stream, out)
			received = slices.Delete(received, 0, length)
		}
	}
}

// send leaves a failed write for the next read to find: a device carries out what it has received.
func (p *Port) send(stream io.Writer, out output) {
	if len(out.first) > 0 {
		_, _ = stream.Write(out.first)
	}
	if len(out.rest) > 0 {
		p.hub.sleep(out.pause)
		_, _ = stream.Write(out.rest)
	}
}

func (p *Port) exchange(stream io.Closer, request []byte) (out output) {
	if !p.streams[stream] {
		return out
	}
	w := p.hub.world
	defer func() { w.Faults.Served(p.device, w.Clock.Now()) }()
	if p.strikes(fault.SingleClient) {
		p.oneClient, p.refusals = true, blockedTries
		p.dropLink()
		return out
	}
	if p.timing.IsSerial() || p.heldFor == stream {
		out.first, p.held = p.held, nil
	}
	if p.device == fault.Tester && w.IsAveraging() {
		w.Clock.Aside()
	}
	w.Clock.Spend(p.timing.PerRequest + p.timing.PerByte*float64(len(request)))
	reply := p.protocol.Answer(request)
	if p.strikes(fault.DroppedLink) {
		p.dropLink()
		return output{}
	}
	if p.strikes(fault.EchoSettings) || reply != nil && p.strikes(fault.Echo) {
		out.first = append(out.first, request...)
	}
	if reply != nil {
		p.deliver(&out, stream, reply)
	}
	w.Clock.Spend(p.timing.PerByte * float64(len(out.first)+len(out.rest)))
	return out
}

// deliver adds a reply to the output, as the link's faults leave it.
func (p *Port) deliver(out *output, stream io.Closer, reply []byte) {
	w := p.hub.world
	switch {
	case p.strikes(fault.Silence):
		if device, queuesErrors := p.protocol.(interface{ Unanswered() }); queuesErrors {
			device.Unanswered()
		}
		return
	case p.strikes(fault.LateReply):
		p.held, p.heldFor = reply, stream
		return
	case p.strikes(fault.NoTerminator):
		reply = bytes.TrimRight(reply, "\r\n")
	case p.strikes(fault.NULPadding):
		reply = append(reply, 0, 0, 0)
	}
	if f, due := w.Faults.Take(p.device, fault.SlowReply, w.Clock.Now()); due {
		w.Clock.Spend(slowSeconds)
		reply, out.rest = reply[:len(reply)/2], reply[len(reply)/2:]
		out.pause = time.Duration(cmp.Or(f.DelayMS, defaultDelayMS) * float64(time.Millisecond))
	}
	out.first = append(out.first, reply...)
}
