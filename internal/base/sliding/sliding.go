// Package sliding averages a logged value over a window that slides in time.
package sliding

import (
	"cmp"
	"slices"
)

// Point is a value that holds from its time until the next point's.
type Point struct{ TimeS, Value float64 }

// Log is a value over time. It is 0 before the first point, and the last point only marks the end.
type Log struct {
	points []Point
	// integrals run from the start to each point.
	integrals []float64
}

// NewLog takes at least one point, in order of time.
func NewLog(points []Point) Log {
	integrals := make([]float64, len(points))
	for i, p := range points[1:] {
		integrals[i+1] = integrals[i] + points[i].Value*(p.TimeS-points[i].TimeS)
	}
	return Log{points, integrals}
}

// StartS is the time of the first point.
func (l Log) StartS() float64 { return l.points[0].TimeS }

// EndS is the time of the last point.
func (l Log) EndS() float64 { return l.points[len(l.points)-1].TimeS }

func (l Log) integral(toS float64) float64 {
	toS = min(toS, l.EndS())
	next, _ := slices.BinarySearchFunc(l.points, toS, func(p Point, timeS float64) int { return cmp.Compare(p.TimeS, timeS) })
	if next == 0 {
		return 0
	}
	last := l.points[next-1]
	return l.integrals[next-1] + last.Value*(toS-last.TimeS)
}

// Mean is that of the window which ends at endS.
func (l Log) Mean(endS, windowS float64) float64 {
	return (l.integral(endS) - l.integral(endS-windowS)) / windowS
}

// Rounding is the relative difference within which two means count as equal.
const Rounding = 1e-9

// Highest returns the highest mean of any window, and the first time at which such a window ends.
func (l Log) Highest(windowS float64) (mean, endS float64) { return Sum{{l, windowS}}.Highest() }

// Sum adds the means of logs that end at the same time.
type Sum []Term

// Term is a log with its own window.
type Term struct {
	Log     Log
	WindowS float64
}

// Mean is the sum over the windows which end at endS.
func (s Sum) Mean(endS float64) (mean float64) {
	for _, t := range s {
		mean += t.Log.Mean(endS, t.WindowS)
	}
	return mean
}

// Highest returns the highest sum, and the first time at which it is reached.
func (s Sum) Highest() (mean, endS float64) {
	// A mean changes its slope only where an end of its window passes a point.
	var ends []float64
	for _, t := range s {
		for _, p := range t.Log.points {
			ends = append(ends, p.TimeS, min(p.TimeS+t.WindowS, t.Log.EndS()))
		}
	}
	slices.Sort(ends)
	for _, end := range ends {
		mean = max(mean, s.Mean(end))
	}
	first := slices.IndexFunc(ends, func(end float64) bool { return s.Mean(end) >= mean*(1-Rounding) })
	return mean, ends[first]
}

// LongestStep returns the longest time between two points, and when it begins.
func (l Log) LongestStep() (lengthS, fromS float64) {
	for i, p := range l.points[1:] {
		if step := p.TimeS - l.points[i].TimeS; step > lengthS {
			lengthS, fromS = step, l.points[i].TimeS
		}
	}
	return lengthS, fromS
}
