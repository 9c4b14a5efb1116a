package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/problem"
	"sard/internal/base/quantity"
	"sard/internal/base/table"
)

// keyColumns say which radio, mode and channel a row of a power table is about.
var keyColumns = []table.Column{
	{Name: "radio", Aliases: []string{"band", "name"}, Optional: true},
	{Name: "mode", Aliases: []string{"configuration"}, Optional: true},
	{Name: "channel", Aliases: []string{"ch", "channel no", "channel number", "ch no", "ARFCN", "UARFCN", "EARFCN"},
		Quantity: quantity.Number, Optional: true},
	{Name: "frequency", Aliases: []string{"freq", "f"}, Keywords: []string{"freq"}, Quantity: quantity.Frequency, Optional: true},
}

var conductedColumn = table.Column{
	Name: "conducted power", Aliases: []string{"conducted", "power", "measured", "measured power", "output power", "burst power"},
	Keywords: []string{"conducted", "burst"}, Quantity: quantity.Power,
}

// TuneUpColumns are the ways in which a table gives the top of the tune-up tolerance; see TuneUpOf.
var TuneUpColumns = []table.Column{
	{Name: "tune-up limit", Keywords: []string{"tuneuplimit", "maxtuneup", "maximumtuneup", "tuneupmax"},
		Quantity: quantity.Power, Optional: true},
	{Name: "tune-up", Keywords: []string{"tuneup"}, Quantity: quantity.Power, Optional: true, Tolerance: true,
		Aliases: []string{"tune-up power", "tune-up tolerance", "target", "target power", "nominal", "nominal power", "rated power"}},
	{Name: "tolerance", Keywords: []string{"tolerance"}, Quantity: quantity.Tolerance, Optional: true},
}

// TuneUpOf returns a row's tune-up limit: as it is stated, or as a power plus its tolerance.
// It returns nil if the row has neither.
func TuneUpOf(row table.Row) (dBm *float64, err error) {
	limit, top := row.Number("tune-up limit"), row.Number("tune-up")+row.Number("tolerance")
	switch {
	case row.Has("tune-up limit") && row.Has("tune-up") && top > limit+RoundingDB:
		return nil, fmt.Errorf("the tune-up power with its tolerance is %.4g dBm, above the limit of %.4g; correct one of them", top, limit)
	case row.Has("tune-up limit"):
		return &limit, nil
	case row.Has("tune-up"):
		return new(math.Round(top*1e9) / 1e9), nil
	}
	return nil, nil
}

// RoundingDB is how far two statements of one power may differ.
const RoundingDB = 0.051

// powerRow is a row of a power table, with the radio and mode that it names. mode may be nil.
type powerRow struct {
	table.Row
	radio     *Radio
	mode      *Mode
	numbering numbering
	badBand   bool
}

// readPowers puts each row of a table into the campaign. A row that names no radio belongs to the radio of the row above.
func (c *Campaign) readPowers(path string, columns []table.Column, put func(powerRow) error) error {
	rows, err := table.Read(path, slices.Concat(keyColumns, columns)...)
	if err != nil {
		return err
	}
	var radio, mode string
	return table.Each(rows, func(row table.Row) error {
		if row.Has("radio") || row.Has("mode") {
			mode = row.Text("mode")
		}
		radio = cmp.Or(row.Text("radio"), radio)
		found, err := c.locate(row, radio, mode)
		if err != nil {
			return err
		}
		return put(found)
	})
}

func (c *Campaign) locate(row table.Row, radio, mode string) (found powerRow, err error) {
	found.Row = row
	switch {
	case radio == "" && len(c.Radios) == 1:
		found.radio = &c.Radios[0]
	case radio == "":
		return found, errors.New("the row names no radio; add a column \"radio\"")
	default:
		if found.radio, err = byName(c.Radios, radio, func(r *Radio) string { return r.Name }); err != nil {
			return found, fmt.Errorf("the campaign has no radio %q; %w", radio, err)
		}
	}
	found.numbering = c.numbering(found.radio, new(problem.List))
	found.badBand = c.validateBand(found.radio) != nil
	// On a radio with no modes the row's mode is ignored. That is safe: rows of several modes would conflict, and be refused.
	if mode != "" && len(found.radio.Modes) > 0 {
		if found.mode, err = byName(found.radio.Modes, mode, func(m *Mode) string { return m.Name }); err != nil {
			return found, fmt.Errorf("%s has no mode %q; %w", found.radio.Name, mode, err)
		}
	}
	return found, nil
}

// byName finds an item by its name. Case, spaces and punctuation may differ, as long as only one item matches.
func byName[T any](items []T, name string, nameOf func(*T) string) (*T, error) {
	names := namesOf(items, nameOf)
	if i := slices.Index(names, name); i >= 0 {
		return &items[i], nil
	}
	alike := func(other string) bool { return quantity.Normalise(other) == quantity.Normalise(name) }
	if i := slices.IndexFunc(names, alike); i >= 0 && !slices.ContainsFunc(names[i+1:], alike) {
		return &items[i], nil
	}
	return nil, errors.New(problem.Suggest(name, names))
}

func (r powerRow) putConducted() error {
	ch, err := r.channel(false)
	if err != nil {
		return err
	}
	return putOnce(&ch.ConductedDBm, r.Number(conductedColumn.Name), "conducted power")
}

func (r powerRow) putTuneUp() error {
	dBm, err := TuneUpOf(r.Row)
	switch {
	case err != nil:
		return err
	case dBm == nil:
		return errors.New(`the row has no tune-up limit; give it in a column "tune-up (dBm)", as 9.5 or 9 ± 0.5`)
	case r.Has("channel") || r.Has("frequency"):
		ch, err := r.channel(true)
		if err != nil {
			return err
		}
		return putOnce(&ch.TuneUpDBm, *dBm, "tune-up limit")
	case r.mode != nil:
		return putOnce(&r.mode.TuneUpDBm, *dBm, "tune-up limit")
	}
	return putOnce(&r.radio.TuneUpDBm, *dBm, "tune-up limit")
}

func putOnce(field **float64, dBm float64, what string) error {
	if given := *field; given != nil && math.Abs(*given-dBm) > RoundingDB {
		return fmt.Errorf("the %s of %.4g dBm is given as %.4g in the campaign or an earlier row; keep one, or give the radio modes",
			what, dBm, *given)
	}
	if *field == nil {
		*field = &dBm
	}
	return nil
}

// channel returns the channel that the row names, and adds it if it is new. A radio that lists no channels gets default
// ones; with keepDefaults these are listed first, so that adding a channel does not remove them.
func (r powerRow) channel(keepDefaults bool) (*Channel, error) {
	named, err := r.namedChannel()
	if err != nil {
		return nil, err
	}
	n, signal := r.numbering, &r.radio.Signal
	if r.mode != nil {
		signal = &r.mode.Signal
		if len(signal.Channels) == 0 {
			signal.Channels = slices.Clone(r.radio.Channels)
		}
	}
	if keepDefaults && len(signal.Channels) == 0 {
		signal.Channels = n.unlisted(nil, cmp.Or(signal.BandwidthMHz, r.radio.BandwidthMHz))
	}
	var faults problem.List
	wanted, _ := n.carrier(named, 0, &faults)
	for i, listed := range signal.Channels {
		sameNumber := named.FreqMHz == 0 && listed.Channel != nil && *listed.Channel == *named.Channel
		known, _ := n.carrier(listed, 0, new(problem.List))
		if !sameNumber && (len(faults) > 0 || math.Abs(known.FreqMHz-wanted.FreqMHz) > sameFreqMHz) {
			continue
		}
		if named.Channel != nil && listed.Channel != nil && *named.Channel != *listed.Channel {
			return nil, fmt.Errorf("%g MHz is channel %d of %s, not %d; correct the number or the frequency",
				known.FreqMHz, *listed.Channel, r.radio.Name, *named.Channel)
		}
		return &signal.Channels[i], nil
	}
	fewEnough(&faults, "", len(signal.Channels)+1, maxChannels)
	if len(faults) > 0 {
		return nil, fmt.Errorf("%s: %s", r.radio.Name, faults[0].Message)
	}
	signal.Channels = append(signal.Channels, named)
	return &signal.Channels[len(signal.Channels)-1], nil
}

func (r powerRow) namedChannel() (Channel, error) {
	named, number := Channel{FreqMHz: r.Number("frequency")}, r.Number("channel")
	switch {
	case r.badBand:
		return named, fmt.Errorf("correct the band of %s first", r.radio.Name)
	case r.mode == nil && len(r.radio.Modes) > 0:
		return named, fmt.Errorf("%s has modes; name one in a column \"mode\"", r.radio.Name)
	case number != math.Trunc(number) || math.Abs(number) > math.MaxInt32:
		return named, fmt.Errorf("%g is not a channel number; put frequencies in a column \"frequency (MHz)\"", number)
	case r.Has("channel"):
		named.Channel = new(int(number))
	case named.FreqMHz == 0:
		return named, errors.New("the row has neither a channel nor a frequency; add one")
	}
	return named, nil
}
