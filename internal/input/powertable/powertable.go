// Package powertable reads tables of conducted powers and tune-up limits as laboratories print them.
// Whatever the layout, it gives one entry for each radio, antenna, state, mode and channel. It knows no campaign.
package powertable

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"sard/internal/base/quantity"
	"sard/internal/base/table"
)

// Scope is what a figure is about, in the table's own words.
type Scope struct{ Radio, Antenna, State, Mode string }

// Entry is what a table says of one channel, or of all if it names none.
type Entry struct {
	// Place is the file and row, and the column if the row has several entries.
	Place string
	Scope
	// Band is what else names the radio, such as its technology. ModeCell is the column "mode" alone.
	Band, ModeCell string
	// Spread is set where the mode comes from several columns, or from a column's header.
	Spread  bool
	Channel *int
	FreqMHz float64
	// ConductedDBm is the burst power.
	ConductedDBm, TuneUpDBm, DutyCycle *float64
	// AboveDBm is the tune-up limit of a like mode in the row above, where this row's cell is empty as a merged one is.
	AboveDBm *float64
	// AboveDuty is the last duty cycle of the same radio, where this row's cell is empty.
	AboveDuty *float64
}

func (e Entry) String() string { return e.Place }

// HasChannel reports whether the entry names a channel, by number or by frequency.
func (e Entry) HasChannel() bool { return e.Channel != nil || e.FreqMHz != 0 }

// Options say what is wanted of a table.
type Options struct {
	Conducted, TuneUp bool
	// ScopeOf finds the radio, antenna and state in a title or a header. It fails on a text that could name one, but does not.
	ScopeOf func(text string) (Scope, error)
}

// Read returns the entries of a CSV or TSV file, or those of every sheet of a workbook that has such a table.
func Read(path string, o Options) (entries []Entry, err error) {
	sheets, err := table.Open(path)
	if err != nil {
		return nil, err
	}
	words := &vocabulary{Options: o, labels: map[string]label{}, scopes: map[string]found{}}
	var unread error
	for _, sheet := range sheets {
		s := &scanner{vocabulary: words, sheet: sheet}
		if err := s.scan(); err != nil {
			return nil, err
		}
		if len(s.rows) == 0 {
			if s.header == nil && s.namesScope && len(sheet.Lines) > 0 {
				return nil, s.whyEmpty()
			}
			unread = cmp.Or(unread, s.whyEmpty())
			continue
		}
		more, err := readRows(sheet, s.rows, words)
		if err != nil {
			return nil, err
		}
		entries, path = append(entries, more...), sheet.Name
	}
	if len(entries) == 0 {
		return nil, cmp.Or(unread, fmt.Errorf("%s: the table has no figures; fill it in, or remove the key", path))
	}
	return entries, nil
}

// RoundingDB is how far two statements of one power may differ.
const RoundingDB = 0.051

// TuneUpOf returns a tune-up limit: as it is stated, or as a target plus its tolerance. It returns nil if neither is given.
func TuneUpOf(limitDBm, targetDBm *float64, toleranceDB float64) (*float64, error) {
	if targetDBm == nil {
		return limitDBm, nil
	}
	top := math.Round((*targetDBm+toleranceDB)*1e9) / 1e9
	if limitDBm != nil && top > *limitDBm+RoundingDB {
		return nil, fmt.Errorf("the tune-up power with its tolerance is %.4g dBm, above the limit of %.4g; correct one of them", top, *limitDBm)
	}
	return cmp.Or(limitDBm, &top), nil
}

// TuneUpColumns are the ways in which a table gives the top of the tune-up tolerance: a limit, a target, and a tolerance.
var TuneUpColumns = []table.Column{
	{Name: "tune-up limit", Keywords: []string{"tuneuplimit", "maxtuneup", "maximumtuneup", "tuneupmax"},
		Quantity: quantity.Power, Optional: true},
	{Name: "tune-up", Keywords: []string{"tuneup"}, Quantity: quantity.Power, Optional: true, Tolerance: true,
		Aliases: []string{"tune-up power", "tune-up tolerance", "target", "target power", "nominal", "nominal power", "rated power"}},
	{Name: "tolerance", Keywords: []string{"tolerance"}, Quantity: quantity.Tolerance, Optional: true},
}

// oneLine drops the line breaks and doubled spaces of a cell.
func oneLine(cell string) string { return strings.Join(strings.Fields(cell), " ") }

// plainNumber drops what a spreadsheet adds to a number, as in 1.0 or 2.614E+04. Any other text is only made narrow.
func plainNumber(cell string) string {
	cell = width.Fold.String(cell)
	if value, err := strconv.ParseFloat(cell, 64); err == nil && startsWithDigit(cell) && value < math.MaxInt32 {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return cell
}

// join puts a space between the texts that are not empty, and leaves out one that the text before it holds already.
func join(texts ...string) (joined string) {
	for _, text := range texts {
		switch {
		case text == "" || strings.HasSuffix(" "+joined, " "+text) && !isFigure(text):
		case joined == "" || strings.HasPrefix(text, joined+" ") && !isFigure(joined):
			joined = text
		default:
			joined += " " + text
		}
	}
	return joined
}
