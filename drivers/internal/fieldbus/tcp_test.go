package fieldbus

import (
	"net"
	"testing"
	"time"

	"sard/drivers/internal/wire"
)

// FuzzTCPReply matters because a panic would end the process with the robot moving.
func FuzzTCPReply(f *testing.F) {
	requests := []Request{
		{Function: ReadCoils, Count: 9}, {Function: ReadDiscrete, Count: 1}, {Function: ReadHolding, Count: 2},
		{Function: ReadInput, Count: 1}, {Function: WriteCoil, Values: []uint16{1}}, {Function: WriteRegister, Values: []uint16{7}},
		{Function: WriteRegisters, Values: []uint16{1, 2}},
	}
	seeds := []string{"\x01\x02\xff\x01", "\x82\x02", "\x03\x04\x00\x01\x00\x02", "\x04", "\x05\x00\x00\xff\x00", "\x06\x00", "\x90"}
	for i, pdu := range seeds {
		f.Add(uint8(i), append([]byte{0, 1, 0, 0, 0, byte(1 + len(pdu)), 1}, pdu...))
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		f.Fatal(err)
	}
	defer listener.Close()
	device := Device{Endpoint: wire.Endpoint{Address: "tcp://" + listener.Addr().String()}, UnitID: 1}
	f.Fuzz(func(t *testing.T, which uint8, reply []byte) {
		conn, err := wire.Dial(t.Context(), device.Endpoint)
		if err != nil {
			t.Fatal(err)
		}
		server, err := listener.Accept()
		if err != nil {
			t.Fatal(err)
		}
		defer server.Close()
		client := &tcpClient{conn: conn, unitID: device.UnitID, timeout: time.Minute}
		defer client.close()
		// The zeros complete any frame, and then end the search for a better one.
		reply = append(reply[:min(len(reply), 1000):min(len(reply), 1000)], make([]byte, 600)...)
		if _, err := server.Write(reply); err != nil {
			t.Fatal(err)
		}
		request := requests[int(which)%len(requests)]
		if values, err := client.exchange(t.Context(), request); err == nil && len(values) != int(request.Count) {
			t.Errorf("%d values for %+v", len(values), request)
		}
	})
}
