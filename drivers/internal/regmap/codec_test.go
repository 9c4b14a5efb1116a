package regmap

import (
	"context"
	"math"
	"slices"
	"testing"

	"sard/drivers/internal/fieldbus"
)

func TestCodec(t *testing.T) {
	hundredths := Register{Type: "int32", Scale: 0.01}
	for _, c := range []struct {
		register Register
		order    WordOrder
		value    float64
		words    []uint16
	}{
		{hundredths, LowFirst, 700, []uint16{0x1170, 0x0001}},
		{hundredths, LowFirst, -40, []uint16{61536, 0xFFFF}},
		{hundredths, HighFirst, 700, []uint16{0x0001, 0x1170}},
		{Register{Type: "int16", Scale: 0.1}, LowFirst, -0.1, []uint16{0xFFFF}},
		{Register{Type: "float32"}, HighFirst, 123.5, []uint16{0x42F7, 0}},
		{Register{Type: "float32", Scale: 1000}, LowFirst, 500, []uint16{0, 0x3F00}},
		{Register{}, LowFirst, 65535, []uint16{0xFFFF}},
	} {
		words, err := c.register.Encode(c.value, c.order)
		if back := c.register.Decode(c.words, c.order); err != nil || !slices.Equal(words, c.words) || back != c.value {
			t.Errorf("%+v: encoded as %04X (%v), decoded as %v", c, words, err, back)
		}
	}
	for _, value := range []float64{327.68, -327.69, math.NaN(), math.Inf(1)} {
		if words, err := (Register{Type: "int16", Scale: 0.01}).Encode(value, LowFirst); err == nil {
			t.Errorf("%v wrapped to %04X", value, words)
		}
	}
}

func TestText(t *testing.T) {
	text := Text{Place: Place{Input, 400}, Registers: 3, LowByteFirst: true}
	if got := text.In(Image{{text.Place, []uint16{0x6B4F, 0x000A, 0x4141}}}); got != "Ok?" {
		t.Errorf("got %q", got)
	}
}

func TestGathererLeavesOutGapsThatAreRefused(t *testing.T) {
	var counts []uint16
	exchange := func(_ context.Context, r fieldbus.Request) ([]uint16, error) {
		counts = append(counts, r.Count)
		if r.Count > 4 {
			return nil, fieldbus.IllegalAddress
		}
		return make([]uint16, r.Count), nil
	}
	g := new(Profile).Gatherer(Span{Place{Holding, 180}, 1}, Span{Place{Holding, 130}, 2}, Span{Place{Holding, 132}, 2})
	for range 2 {
		if _, err := g.Read(t.Context(), exchange); err != nil {
			t.Fatal(err)
		}
	}
	if want := []uint16{51, 4, 1, 4, 1}; !slices.Equal(counts, want) {
		t.Errorf("read %v registers, want %v", counts, want)
	}
}
