// Package sarlog reads a log of SAR against time from a table.
package sarlog

import (
	"fmt"

	"sard/internal/base/quantity"
	"sard/internal/base/sliding"
	"sard/internal/base/table"
)

// Read takes the columns time and SAR, in any units, from a CSV, TSV or xlsx file. The log is in seconds and W/kg.
func Read(path string) (sliding.Log, error) {
	// Noise can take a reading a little below zero. A lower one is some instrument's mark for no reading.
	const minSAR = -0.05
	rows, err := table.Read(path,
		table.Column{Name: "time", Aliases: []string{"t", "elapsed", "elapsed time"}, Quantity: quantity.Time},
		table.Column{Name: "SAR", Aliases: []string{"1 g SAR", "10 g SAR", "SAR 1 g", "SAR 10 g", "point SAR"}, Quantity: quantity.SAR})
	if err != nil {
		return sliding.Log{}, err
	}
	var points []sliding.Point
	err = table.Each(rows, func(row table.Row) error {
		p := sliding.Point{TimeS: row.Number("time"), Value: row.Number("SAR")}
		points = append(points, p)
		switch before := points[max(0, len(points)-2)]; {
		case p.TimeS < before.TimeS:
			return fmt.Errorf("the time goes back from %g to %g s; sort the rows, or give each log its own file", before.TimeS, p.TimeS)
		case p.Value < minSAR:
			return fmt.Errorf("%g W/kg is no SAR; correct it", p.Value)
		}
		return nil
	})
	if err != nil {
		return sliding.Log{}, err
	}
	log := sliding.NewLog(points)
	if log.EndS() == log.StartS() {
		return log, fmt.Errorf("%s: the log covers no time; add a row for the time at which it ends", path)
	}
	return log, nil
}
