// Package lab keeps two types that the released API names at this import path.
// New code uses internal/input/lab.
package lab

import (
	"sard/internal/input/lab"
	"sard/internal/phantom"
)

// Budget is the uncertainty of a result, in percent.
type Budget lab.Budget

// Lab is the laboratory's part of a bench file.
type Lab struct{ *lab.Lab }

// Budget is nil if the bench file has none.
func (l *Lab) Budget() *Budget { return (*Budget)(l.Lab.Budget()) }

// Cell places the phantoms.
func (l *Lab) Cell(downDeg [3]float64) (*phantom.Cell, error) {
	cell, err := l.Lab.Cell(downDeg)
	if err != nil {
		return nil, err
	}
	return &phantom.Cell{Cell: cell}, nil
}
