package world

import (
	"math"
	"math/rand/v2"
)

// dice are a world's seeded random numbers.
type dice struct{ *rand.Rand }

// The streams of a seed. Each choice has its own, so that naming a world's trouble by flag gives the same world.
const (
	troubleStream = iota
	worldStream
	habitStream
)

func newDice(seed int64, stream uint64) dice {
	return dice{rand.New(rand.NewPCG(uint64(seed), stream))}
}

func (d dice) chance(p float64) bool { return d.Float64() < p }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// tenths is between, rounded as people write a number into a file.
func (d dice) tenths(low, high float64) float64 { return round(d.between(low, high), 1) }

func pick[T any](d dice, from ...T) T { return from[d.IntN(len(from))] }

func round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(x*scale) / scale
}

func fromDB(dB float64) float64 { return math.Pow(10, dB/10) }
