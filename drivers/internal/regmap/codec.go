package regmap

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/drivers/internal/fieldbus"
)

const float32Type = "float32"

type numberType struct {
	words    int
	min, max float64
}

var numberTypes = map[string]numberType{
	"":          {1, 0, math.MaxUint16},
	"uint16":    {1, 0, math.MaxUint16},
	"int16":     {1, math.MinInt16, math.MaxInt16},
	"uint32":    {2, 0, math.MaxUint32},
	"int32":     {2, math.MinInt32, math.MaxInt32},
	float32Type: {2, -math.MaxFloat32, math.MaxFloat32},
}

// Span is the registers that r takes.
func (r Register) Span() Span { return Span{r.Place, numberTypes[r.Type].words} }

// Span is the one address at p.
func (p Place) Span() Span { return Span{p, 1} }

// Span is the registers that t takes.
func (t Text) Span() Span { return Span{t.Place, int(t.Registers)} }

// perUnit is a whole number for the usual scales, so that 40000 counts are exactly 400 mm.
func (r Register) perUnit() float64 { return 1 / cmp.Or(r.Scale, 1) }

// Step is the difference between neighbouring values, taken as 0 for floating point.
func (r Register) Step() float64 {
	if r.Type == float32Type {
		return 0
	}
	return math.Abs(cmp.Or(r.Scale, 1))
}

// Encode returns the words nearest to value. It never wraps round.
func (r Register) Encode(value float64, order WordOrder) ([]uint16, error) {
	kind := numberTypes[r.Type]
	counts := value * r.perUnit()
	bits := math.Float32bits(float32(counts))
	if r.Type != float32Type {
		counts = math.Round(counts)
		bits = uint32(int64(counts))
	}
	switch {
	case math.IsNaN(counts) || counts < kind.min || counts > kind.max:
		return nil, fmt.Errorf("%g does not fit %s register %d", value, r.Table, r.Address)
	case kind.words == 1:
		return []uint16{uint16(bits)}, nil
	case order == LowFirst:
		return []uint16{uint16(bits), uint16(bits >> 16)}, nil
	}
	return []uint16{uint16(bits >> 16), uint16(bits)}, nil
}

// Decode is the inverse of Encode.
func (r Register) Decode(words []uint16, order WordOrder) float64 {
	bits := uint32(words[0])
	if len(words) == 2 && order == LowFirst {
		bits |= uint32(words[1]) << 16
	} else if len(words) == 2 {
		bits = bits<<16 | uint32(words[1])
	}
	counts := float64(bits)
	switch r.Type {
	case "int16":
		counts = float64(int16(bits))
	case "int32":
		counts = float64(int32(bits))
	case float32Type:
		counts = float64(math.Float32frombits(bits))
	}
	return counts / r.perUnit()
}

// In reports whether the bit is true in m.
func (b Bit) In(m Image) bool {
	word := m.Words(b.Span())[0]
	if b.Index != nil {
		word &= 1 << *b.Index
	}
	return (word != 0) != b.Inverted
}

// In returns the text in m, with anything unprintable replaced.
func (t Text) In(m Image) string {
	var text []byte
	for _, word := range m.Words(t.Span()) {
		if t.LowByteFirst {
			word = word<<8 | word>>8
		}
		text = append(text, byte(word>>8), byte(word))
	}
	if end := slices.Index(text, 0); end >= 0 {
		text = text[:end]
	}
	for i, c := range text {
		if c < ' ' || c > '~' {
			text[i] = '?'
		}
	}
	return strings.TrimSpace(string(text))
}

// Active is the request that gives the command.
func (c Command) Active() fieldbus.Request {
	if c.Value == nil {
		return c.request(1)
	}
	return c.request(*c.Value)
}

// Idle is the request that withdraws the command.
func (c Command) Idle() fieldbus.Request { return c.request(0) }

func (c Command) request(value uint16) fieldbus.Request {
	r := fieldbus.Request{Function: fieldbus.WriteRegister, Address: c.Address, Values: []uint16{value}}
	if c.Table == Coil {
		r.Function = fieldbus.WriteCoil
	}
	return r
}
