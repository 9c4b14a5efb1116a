package bench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"

	"sard/internal/base/date"
	"sard/internal/base/quantity"
	"sard/internal/base/table"
	"sard/internal/base/yamlfile"
	"sard/internal/input/lab"
)

// notMeasured are the words of the columns that reports print beside the measured ones.
var notMeasured = []string{"target", "delta", "δ", "dev", "diff", "limit", "tolerance", "nominal", "reference", "required", "range", "%"}

var liquidColumns = []table.Column{
	{Name: "frequency", Aliases: []string{"freq", "f"}, Keywords: []string{"freq"}, Except: []string{"band", "range", "calibrat"},
		Quantity: quantity.Frequency},
	{Name: "loss factor", Aliases: []string{"e''", "ε''", "εr''", "er''", "eps''", "epsilon''"},
		Keywords: []string{"lossfactor", "doubleprime", "imag"}, Except: notMeasured, Quantity: quantity.Number, Optional: true},
	{Name: "permittivity", Aliases: []string{"relative permittivity", "dielectric constant", "epsilon", "eps", "er", "εr", "ε", "e'", "ε'"},
		Keywords: []string{"permit", "dielectricconstant", "ε", "epsilon", "prime"},
		Except:   append([]string{"doubleprime", "imag", "σ", "conduct"}, notMeasured...), Quantity: quantity.Number},
	{Name: "conductivity", Aliases: []string{"sigma", "σ"}, Keywords: []string{"conductivity", "sigma", "σ"}, Symbol: "σ",
		Except: notMeasured, Quantity: quantity.Conductivity, Optional: true},
	{Name: "date", Aliases: []string{"measured on", "day", "tested on"}, Keywords: []string{"date"},
		Except: []string{"calibrat", "due", "expir", "validate", "update"}, Optional: true},
	{Name: "temperature", Keywords: []string{"temp"}, Except: append([]string{"ambient", "room", "air"}, notMeasured...),
		Quantity: quantity.Temperature, Optional: true},
	{Name: "tissue", Aliases: []string{"tissue type", "liquid type", "type", "liquid"}, Optional: true},
}

// loadLiquid reads a liquid's table. Rows dated after today are left out, so each test takes the latest on or before its day.
func loadLiquid(dir string, liquid *lab.Liquid, today date.Date) error {
	switch {
	case liquid.File == "":
		return nil
	case len(liquid.Points) > 0:
		return errors.New("give points or a file, not both")
	}
	path := yamlfile.Resolve(dir, liquid.File)
	rows, err := table.Read(path, liquidColumns...)
	if err != nil {
		return err
	}
	reader := liquidReader{given: lab.LiquidRow{Measured: liquid.Measured, TemperatureC: liquid.TemperatureC}}
	reader.above = reader.given
	if err := table.Each(rows, reader.add); err != nil {
		return err
	}
	if !reader.hasOwn {
		for _, row := range reader.rows {
			liquid.Points = append(liquid.Points, row.Dielectric)
		}
		slices.SortFunc(liquid.Points, func(a, b lab.Dielectric) int { return cmp.Compare(a.FreqMHz, b.FreqMHz) })
		return nil
	}
	liquid.SetRows(slices.DeleteFunc(reader.rows, func(r lab.LiquidRow) bool { return r.IsAfter(today) }))
	if len(liquid.Rows) == 0 {
		return fmt.Errorf("%s: every row is dated after today, %s; correct the dates or the clock", path, today)
	}
	return nil
}

type liquidReader struct {
	// given has the bench file's date and temperature, and above the last row's.
	given, above lab.LiquidRow
	rows         []lab.LiquidRow
	// hasOwn is set once a row differs from the bench file in either.
	hasOwn           bool
	hasHead, hasBody bool
}

var headTissue, bodyTissue = regexp.MustCompile(`(?i)head|hsl|^h$|\dh$`), regexp.MustCompile(`(?i)body|msl|muscle|^b$|\db$`)

// add takes a row. An empty date continues the row above, as a merged cell does, and so does the temperature within a day.
func (r *liquidReader) add(cells table.Row) (err error) {
	row := r.above
	if cells.Has("date") {
		if row.Measured, err = parseDay(cells.Text("date")); err != nil {
			return err
		}
	}
	if cells.Has("temperature") {
		row.TemperatureC = cells.Number("temperature")
	} else if row.Measured != r.above.Measured {
		row.TemperatureC = r.given.TemperatureC
	}
	if row.Dielectric, err = dielectricOf(cells); err != nil {
		return err
	}
	r.above = row
	isHead := headTissue.MatchString(cells.Text("tissue"))
	r.hasHead, r.hasBody = r.hasHead || isHead, r.hasBody || !isHead && bodyTissue.MatchString(cells.Text("tissue"))
	twin := slices.IndexFunc(r.rows, func(o lab.LiquidRow) bool { return o.FreqMHz == row.FreqMHz && o.Measured == row.Measured })
	switch {
	case r.hasHead && r.hasBody:
		return errors.New("the table has both head and body liquid; give each liquid a table of its own")
	case len(r.rows) > 0 && r.rows[0].Measured.IsZero() && !row.Measured.IsZero():
		return errors.New("this row has a date, and the first has none; give that one too")
	case twin >= 0 && r.rows[twin] != row:
		return fmt.Errorf("%g MHz is listed twice; keep one row, or give each its own day in a column \"date\"", row.FreqMHz)
	case twin < 0:
		r.rows = append(r.rows, row)
	}
	r.hasOwn = r.hasOwn || row.Measured != r.given.Measured || row.TemperatureC != r.given.TemperatureC
	return row.Validate()
}

func dielectricOf(row table.Row) (lab.Dielectric, error) {
	const vacuumPermittivity = 8.8541878128e-12 // F/m
	d := lab.Dielectric{FreqMHz: row.Number("frequency"), Permittivity: row.Number("permittivity"), ConductivitySM: row.Number("conductivity")}
	switch {
	case row.Has("conductivity"):
	case row.Has("loss factor"):
		// Some analysers print the imaginary part with its minus sign.
		sm := 2 * math.Pi * d.FreqMHz * 1e6 * vacuumPermittivity * math.Abs(row.Number("loss factor"))
		d.ConductivitySM = math.Round(sm*1e6) / 1e6
	default:
		return d, errors.New(`the row has no conductivity; give it in a column "conductivity (S/m)", or the loss factor in "e''"`)
	}
	return d, nil
}

// parseDay also reads the number of days since 1900, as which a workbook stores a date.
func parseDay(text string) (date.Date, error) {
	const year2000, year2100 = 36_526, 73_051
	if days, err := strconv.ParseFloat(text, 64); err == nil && days >= year2000 && days < year2100 {
		return date.Of(time.Date(1899, time.December, 30+int(days), 0, 0, 0, 0, time.UTC)), nil
	}
	day, err := date.Parse(text)
	if err != nil {
		return day, fmt.Errorf("the column of dates: %w", err)
	}
	return day, nil
}
