package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"sard/drivers/internal/playback"
)

func TestVISAResources(t *testing.T) {
	for address, want := range map[string]resource{
		"TCPIP0::10.0.0.5::5025::SOCKET":         {kind: socket, host: "10.0.0.5", port: "5025"},
		"TCPIP::meter.lab::INSTR":                {kind: vxi11, host: "meter.lab", device: "inst0"},
		"tcpip0::[fe80::1]::inst1::instr":        {kind: vxi11, host: "fe80::1", device: "inst1"},
		"TCPIP::gateway,1024::gpib0,16::INSTR":   {kind: vxi11, host: "gateway", port: "1024", device: "gpib0,16"},
		"GPIB0::16::INSTR":                       {kind: gpib, device: "16"},
		"GPIB::9::2":                             {kind: gpib, device: "9 98"},
		"USB0::0x0957::0x2A18::MY1234::0::INSTR": {kind: usbtmc, vendor: 0x957, product: 0x2A18, device: "MY1234"},
		"/dev/usbtmc1":                           {kind: usbtmc, path: "/dev/usbtmc1"},
		"ASRL/dev/ttyUSB0::INSTR":                {kind: serialPort, path: "/dev/ttyUSB0"},
		"PRLGX-TCPIP0::192.0.2.4::INTFC":         {kind: socket, host: "192.0.2.4", port: "1234"},
	} {
		if got, err := parseResource(address); got != want || err != nil {
			t.Errorf("%s: %+v, %v", address, got, err)
		}
	}
}

func fromHex(words string) string {
	data, err := hex.DecodeString(strings.ReplaceAll(words, " ", ""))
	if err != nil {
		panic(err)
	}
	return string(data)
}

// The requests are those that pyvisa-py 0.5.1 sends, but for the client's id and the time-outs, which are skipped.
func TestVXI11Bytes(t *testing.T) {
	const head, accepted = " 00000000 00000002 000607af 00000001 ", " 00000001 00000000 00000000 00000000 00000000 "
	const noAuth, anyWord = " 00000000 00000000 00000000 00000000 ", "ffffffff"
	client, server := net.Pipe()
	go func() {
		defer server.Close()
		for _, step := range [][2]string{
			{
				"80000040 00000001" + head + "0000000b" + noAuth + "00000007 ffffffff 00000000 00000000 00000004 2a49444e",
				"80000020 00000001" + accepted + "00000000 00000004",
			},
			{
				"80000040 00000002" + head + "0000000b" + noAuth + "00000007 ffffffff 00000000 00000008 00000002 3f0a0000",
				"80000020 00000002" + accepted + "00000000 00000002",
			},
			{
				"80000040 00000003" + head + "0000000c" + noAuth + "00000007 00010000 ffffffff 00000000 00000000 00000000",
				"00000018 00000003" + accepted + "80000014 00000000 00000001 00000005 41434d45 2c000000",
			},
			{
				"80000040 00000004" + head + "0000000c" + noAuth + "00000007 00010000 ffffffff 00000000 00000000 00000000",
				"80000028 00000004" + accepted + "00000000 00000004 00000002 4d310000",
			},
			{
				"80000040 00000005" + head + "0000000c" + noAuth + "00000007 00010000 ffffffff 00000000 00000000 00000000",
				"80000024 00000005" + accepted + "0000000f 00000000 00000000",
			},
			{"8000002c 00000006" + head + "00000017" + noAuth + "00000007", "8000001c 00000006" + accepted + "00000000"},
		} {
			want := fromHex(step[0])
			got := make([]byte, len(want))
			_, _ = io.ReadFull(server, got)
			if i := strings.Index(want, fromHex(anyWord)); i >= 0 {
				copy(got[i:], fromHex(anyWord))
			}
			if string(got) != want {
				t.Errorf("sent %x, not %s", got, step[0])
			}
			_, _ = io.WriteString(server, fromHex(step[1]))
		}
	}()
	conn, deadline := messages{&vxiLink{rpcClient{socket: client, margin: time.Minute}, 7, 4}}, time.Now().Add(time.Minute)
	defer conn.Close()
	if err := conn.Write(t.Context(), []byte("*IDN?\r"), deadline); err != nil {
		t.Fatal(err)
	}
	if reply, err := conn.Read(t.Context(), deadline); string(reply) != "ACME,M1\n" {
		t.Errorf("%q, %v", reply, err)
	}
	if _, err := conn.Read(t.Context(), deadline); !errors.Is(err, ErrTimeout) {
		t.Error(err)
	}
}

func TestTwoInstrumentsShareAPrologix(t *testing.T) {
	const version = "Prologix GPIB-USB Controller version 6.107\r\n"
	adapter := playback.Serve(t, []playback.Step{
		{Expect: "++ver\n", Reply: "left over\n" + version},
		{Expect: "++savecfg 0\n++mode 1\n++auto 0\n++eoi 1\n++eos 3\n++eot_enable 1\n++eot_char 10\n++read_tmo_ms 200\n"},
		{Expect: "++addr 13\n++clr\n++addr 16\n++clr\n"},
		{Expect: "++addr 13\nFREQ 1E\x1b+9;:READ?\x1b\n\n"},
		{Expect: "++addr 16\n*RST\x1b\n\n"},
		{Expect: "++addr 13\n++read eoi\n++ver\n", Reply: version}, // it is slow
		{Expect: "++read eoi\n", Reply: "+2.1E+01\n\n"},
	})
	var conns []Conn
	for _, address := range []string{"GPIB0::13::INSTR", "GPIB0::16::INSTR"} {
		conn, err := Dial(t.Context(), Settings{GPIBAdapter: adapter, TimeoutMS: 60_000}.At(address, 9600))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		conns = append(conns, conn)
	}
	deadline := time.Now().Add(time.Minute)
	err := errors.Join(conns[0].Write(t.Context(), []byte("FREQ 1E+9;:READ?\n"), deadline), conns[1].Write(t.Context(), []byte("*RST\r"), deadline))
	if reply, readErr := conns[0].Read(t.Context(), deadline); string(reply) != "+2.1E+01\n" || err != nil {
		t.Errorf("%q, %v, %v", reply, err, readErr)
	}
}

func FuzzResource(f *testing.F) {
	for _, seed := range []string{"TCPIP::h,1::gpib0,1::INSTR", "GPIB0::1::2", "USB::1::2::s", "ASRL1::INSTR", "tcp://h:1", "TCPIP::h::1::SOCKET"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, address string) {
		r, err := parseResource(address)
		if err == nil && (r.host+r.path+r.device == "" || strings.ContainsAny(r.host+r.port+r.path+r.device, "\r\n@")) {
			t.Errorf("%q passed as %+v", address, r)
		}
	})
}

func FuzzVXI11Reply(f *testing.F) {
	f.Add([]byte(fromHex("80000028 00000004 00000001 00000000 00000000 00000000 00000000 00000000 00000004 00000002 4d310000")))
	f.Fuzz(func(t *testing.T, data []byte) {
		record, _ := readRecord(bytes.NewReader(data))
		results, err := resultsOf(record, 4)
		_, rest, _ := words(results, 2)
		content, _, _ := opaque(rest)
		if err == nil && !bytes.HasPrefix(record, []byte{0, 0, 0, 4}) || !bytes.Contains(record, content) {
			t.Errorf("%x passed as %x", data, content)
		}
	})
}
