package fieldbus

import (
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"

	"sard/drivers/internal/playback"
	"sard/drivers/internal/wire"
)

func unhex(text string) string {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return string(data)
}

// Widely published example frames for unit 17, whose CRCs owe nothing to this package.
var (
	readHolding  = Request{Function: ReadHolding, Address: 0x6B, Count: 3}
	holdingAsk   = unhex("11 03 006B 0003 7687")
	holdingReply = unhex("11 03 06 AE41 5652 4340 49AD")
	holding      = []uint16{0xAE41, 0x5652, 0x4340}
	writeCoil    = Request{Function: WriteCoil, Address: 0xAC, Values: []uint16{1}}
	coilFrame    = unhex("11 05 00AC FF00 4E8B")
)

func framed(text string) string {
	sum := crc([]byte(unhex(text)))
	return unhex(text) + string([]byte{byte(sum), byte(sum >> 8)})
}

func rtuBus(t *testing.T, steps ...playback.Step) *Bus {
	bus := New(Device{
		Endpoint: wire.Settings{TimeoutMS: 200}.At(playback.Serve(t, steps), 115200), UnitID: 0x11, RTU: true,
		Identify: func(context.Context, Exchange) error { return nil },
	})
	t.Cleanup(func() { _ = bus.Close() })
	return bus
}

func TestRTUFrames(t *testing.T) {
	for _, c := range []struct {
		request    Request
		ask, reply string
		want       []uint16
	}{
		{readHolding, holdingAsk, holdingReply, holding},
		{writeCoil, coilFrame, coilFrame, nil},
		{Request{Function: ReadInput, Address: 8, Count: 1}, unhex("11 04 0008 0001 B298"), unhex("11 04 02 000A F8F4"), []uint16{10}},
		{Request{Function: WriteRegister, Address: 1, Values: []uint16{3}}, unhex("11 06 0001 0003 9A9B"), unhex("11 06 0001 0003 9A9B"), nil},
		{Request{Function: WriteRegisters, Address: 1, Values: []uint16{0x000A, 0x0102}},
			unhex("11 10 0001 0002 04 000A 0102 C6F0"), unhex("11 10 0001 0002 1298"), nil},
		{Request{Function: ReadCoils, Address: 0x13, Count: 0x25}, unhex("11 01 0013 0025 0E84"), unhex("11 01 05 CD6BB20E1B 45E6"),
			[]uint16{1, 0, 1, 1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 0, 1, 1, 0, 1, 1}},
	} {
		got, err := rtuBus(t, playback.Step{Expect: c.ask, Reply: c.reply}).Do(t.Context(), c.request)
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("function %d: %v, %v", c.request.Function, got, err)
		}
	}
}

func TestRTUFindsTheFreshReply(t *testing.T) {
	stale := framed("11 03 06 0001 0002 0003")
	first := func(reply string) playback.Step { return playback.Step{Expect: holdingAsk, Reply: reply} }
	again := func(reply string) playback.Step {
		return playback.Step{Expect: holdingAsk, Reply: reply, NewConnection: true}
	}
	for name, steps := range map[string][]playback.Step{
		"echo":         {first(holdingAsk + holdingReply)},
		"padding":      {first("\x00\x00" + holdingReply + "\x00")},
		"another unit": {first(framed("12 03 06 0001 0002 0003") + holdingReply)},
		"late reply":   {first(""), again(stale + holdingReply)},
		"bad CRC":      {first(stale[:9] + "\x00\x00"), again(holdingReply)},
		"busy":         {first(framed("11 83 06")), first(holdingReply)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got, err := rtuBus(t, steps...).Do(t.Context(), readHolding); err != nil || !slices.Equal(got, holding) {
				t.Errorf("read %X, %v", got, err)
			}
		})
	}
}

func TestRTUEchoIsNoAcknowledgement(t *testing.T) {
	bus := rtuBus(t, playback.Step{Expect: holdingAsk, Reply: holdingAsk + holdingReply},
		playback.Step{Expect: coilFrame, Reply: coilFrame + framed("11 85 02")},
		playback.Step{Expect: framed("11 0F 00 AC 00 01 01 01"), Reply: framed("11 0F 00 AC 00 01 01 01") + framed("11 8F 01")})
	if _, err := bus.Do(t.Context(), readHolding); err != nil {
		t.Fatal(err)
	}
	if _, err := bus.Do(t.Context(), writeCoil); !errors.Is(err, IllegalAddress) {
		t.Error(err)
	}
}

func FuzzRTUReply(f *testing.F) {
	f.Add([]byte(holdingAsk+holdingReply), byte(ReadHolding), byte(3))
	f.Add([]byte(framed("11 81 02")), byte(ReadCoils), byte(9))
	f.Fuzz(func(t *testing.T, heard []byte, function, count byte) {
		r := Request{Function: Function((function-1)%4 + 1), Address: 0x6B, Count: uint16(count % 126)}
		reply := findReply(heard, 0x11, r)
		if reply == nil {
			return
		}
		if values, err := r.decode(reply[1:]); crc(reply) != 0 || reply[0] != 0x11 || (err == nil && len(values) != int(r.Count)) {
			t.Errorf("% X gave %v, %v", reply, values, err)
		}
	})
}
