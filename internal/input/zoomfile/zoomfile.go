// Package zoomfile reads a zoom scan from a table.
package zoomfile

import (
	"sard/internal/base/quantity"
	"sard/internal/base/table"
)

// Read takes the columns x, y, z and SAR, in any units, from a CSV, TSV or xlsx file.
func Read[Sample ~struct{ X, Y, Z, SAR float64 }](path string) ([]Sample, error) {
	rows, err := table.Read(path, axis("x"), axis("y"), axis("z", "depth"),
		table.Column{Name: "SAR", Aliases: []string{"point SAR", "local SAR", "total SAR"}, Quantity: quantity.SAR})
	if err != nil {
		return nil, err
	}
	samples := make([]Sample, len(rows))
	for i, row := range rows {
		samples[i] = Sample{X: row.Number("x"), Y: row.Number("y"), Z: row.Number("z"), SAR: row.Number("SAR")}
	}
	return samples, nil
}

func axis(name string, aliases ...string) table.Column {
	aliases = append(aliases, name+" position", "position "+name, "pos "+name, name+" pos")
	return table.Column{Name: name, Aliases: aliases, Quantity: quantity.Length}
}
