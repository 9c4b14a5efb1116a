package modbus

import (
	"encoding/hex"
	"strings"
	"testing"
)

// memory panics, as slices do, on any address beyond its tables.
type memory struct {
	coils     [TableSize]bool
	registers [TableSize]uint16
}

func (m *memory) Coils(address, count int) []bool      { return m.coils[address : address+count] }
func (m *memory) Holding(address, count int) []uint16  { return m.registers[address : address+count] }
func (m *memory) Inputs(address, count int) []uint16   { return m.Holding(address, count) }
func (m *memory) WriteCoils(address int, v []bool)     { copy(m.Coils(address, len(v)), v) }
func (m *memory) WriteHolding(address int, v []uint16) { copy(m.Holding(address, len(v)), v) }

func unhex(text string) []byte {
	data, _ := hex.DecodeString(strings.ReplaceAll(text, " ", "")) // the tests' own text
	return data
}

func TestFrames(t *testing.T) {
	m := &memory{}
	copy(m.registers[107:], []uint16{0xAE41, 0x5652, 0x4340})
	for _, c := range []struct {
		answer         func([]byte) []byte
		request, reply string
	}{
		{RTU{m}.Answer, "11 03 006B 0003 7687", "11 03 06 AE41 5652 4340 49AD"},
		{RTU{m}.Answer, "11 03 006B 0003 7688", ""},
		{TCP{m}.Answer, "0001 0000 0009 01 0F 0013 000A 02 CD01", "0001 0000 0006 01 0F 0013 000A"},
		{TCP{m}.Answer, "0002 0000 0006 01 01 0013 000A", "0002 0000 0005 01 01 02 CD01"},
		{TCP{m}.Answer, "0003 0000 0002 01 11", "0003 0000 0003 01 91 01"},
		{TCP{m}.Answer, "0004 0000 0006 01 04 01FF 0002", "0004 0000 0003 01 84 02"},
		{TCP{m}.Answer, "0005 0000 0006 01 05 0001 0001", "0005 0000 0003 01 85 03"},
	} {
		if got := c.answer(unhex(c.request)); string(got) != string(unhex(c.reply)) {
			t.Errorf("%s gave % X", c.request, got)
		}
	}
}

func FuzzRequests(f *testing.F) {
	f.Add(unhex("0001 0000 0009 01 0F 0013 000A 02 CD01"))
	f.Add(unhex("0001 0000 000B 01 10 01FE 0002 04 0001 0002"))
	f.Add(unhex("11 03 006B 0003 7687"))
	f.Fuzz(func(t *testing.T, received []byte) {
		tcp, rtu := TCP{&memory{}}, RTU{&memory{}}
		if n := tcp.Split(received); n > 0 {
			if reply := tcp.Answer(received[:n]); reply != nil && tcp.Split(reply) != len(reply) {
				t.Errorf("the reply % X has the wrong length", reply)
			}
		}
		if n := rtu.Split(received); n > 0 {
			if reply := rtu.Answer(received[:n]); reply != nil && crc(reply) != 0 {
				t.Errorf("the reply % X has a bad CRC", reply)
			}
		}
	})
}
