package regmap

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"sard/drivers/internal/fieldbus"
)

// The most that one request may read.
const (
	maxRegisters = 125
	maxBits      = 2000
)

var readFunctions = map[Table]fieldbus.Function{
	Coil: fieldbus.ReadCoils, Discrete: fieldbus.ReadDiscrete, Holding: fieldbus.ReadHolding, Input: fieldbus.ReadInput,
}

// Span is a run of addresses.
type Span struct {
	Place
	Count int
}

func (s Span) end() int { return int(s.Address) + s.Count }

func (t Table) holdsBits() bool { return t == Coil || t == Discrete }

// Block is a run of addresses with their contents.
type Block struct {
	Place
	Words []uint16
}

// Image is what a Gatherer read.
type Image []Block

// Words returns the contents of s, which must be one of the spans gathered.
func (m Image) Words(s Span) []uint16 {
	for _, b := range m {
		if offset := int(s.Address) - int(b.Address); b.Table == s.Table && offset >= 0 && offset+s.Count <= len(b.Words) {
			return b.Words[offset : offset+s.Count]
		}
	}
	panic("regmap: the span was not gathered")
}

// Gatherer reads a set of spans in few requests. That also keeps a moving pose from tearing.
type Gatherer struct {
	wide, exact []Span
	keepExact   atomic.Bool
}

// Gatherer plans the reading of spans.
func (p *Profile) Gatherer(spans ...Span) *Gatherer {
	g := &Gatherer{wide: merge(spans, maxBits), exact: merge(spans, 0)}
	g.keepExact.Store(p.ExactReads)
	return g
}

// KeepExact ends all reading across gaps.
func (g *Gatherer) KeepExact() { g.keepExact.Store(true) }

// merge joins spans that lie at most gap apart, as far as one request can read.
func merge(spans []Span, gap int) []Span {
	var merged []Span
	for _, s := range slices.SortedFunc(slices.Values(spans), func(a, b Span) int {
		return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(a.Address, b.Address))
	}) {
		limit := maxRegisters
		if s.Table.holdsBits() {
			limit = maxBits
		}
		if n := len(merged); n > 0 {
			last := &merged[n-1]
			count := max(last.end(), s.end()) - int(last.Address)
			if last.Table == s.Table && int(s.Address) <= last.end()+gap && count <= limit {
				last.Count = count
				continue
			}
		}
		merged = append(merged, s)
	}
	return merged
}

// Read reads across the gaps between spans, until the device refuses that.
func (g *Gatherer) Read(ctx context.Context, exchange fieldbus.Exchange) (Image, error) {
	if !g.keepExact.Load() {
		image, err := read(ctx, exchange, g.wide)
		if !fieldbus.IsRefusal(err) {
			return image, err
		}
		g.KeepExact()
	}
	return read(ctx, exchange, g.exact)
}

func read(ctx context.Context, exchange fieldbus.Exchange, spans []Span) (Image, error) {
	image := make(Image, len(spans))
	for i, s := range spans {
		words, err := exchange(ctx, fieldbus.Request{Function: readFunctions[s.Table], Address: s.Address, Count: uint16(s.Count)})
		if err != nil {
			return nil, err
		}
		image[i] = Block{s.Place, words}
	}
	return image, nil
}

// Writes returns the requests that store blocks in holding registers, and touch nothing between them.
func Writes(blocks []Block, singly bool) []fieldbus.Request {
	var requests []fieldbus.Request
	for _, b := range slices.SortedFunc(slices.Values(blocks), func(a, b Block) int { return cmp.Compare(a.Address, b.Address) }) {
		for i, word := range b.Words {
			address := b.Address + uint16(i)
			if n := len(requests) - 1; !singly && n >= 0 && requests[n].Address+uint16(len(requests[n].Values)) == address {
				requests[n].Function, requests[n].Values = fieldbus.WriteRegisters, append(requests[n].Values, word)
				continue
			}
			requests = append(requests, fieldbus.Request{Function: fieldbus.WriteRegister, Address: address, Values: []uint16{word}})
		}
	}
	return requests
}
