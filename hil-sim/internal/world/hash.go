package world

import "math"

// key names a random number by what it belongs to. Errors drawn from keys, unlike those from a
// stream, come out the same however a run was interrupted on the way to them.
type key uint64

// with is the SplitMix64 mixing function.
func (k key) with(n uint64) key {
	z := (uint64(k) ^ n) + 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return key(z ^ z>>31)
}

func (k key) withText(text string) key {
	for _, r := range text {
		k = k.with(uint64(r))
	}
	return k.with(uint64(len(text)))
}

// withNumbers mixes in values rounded to thousandths.
func (k key) withNumbers(values ...float64) key {
	for _, value := range values {
		k = k.with(uint64(int64(math.Round(value * 1000))))
	}
	return k
}

// uniform lies strictly between 0 and 1.
func (k key) uniform() float64 { return (float64(k>>12) + 0.5) / (1 << 52) }

func (k key) normal() float64 { return math.Sqrt2 * math.Erfinv(2*k.uniform()-1) }
