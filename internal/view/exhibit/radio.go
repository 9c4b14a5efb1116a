// Package exhibit judges radios on their rated power alone, with no campaign: by SAR test exclusion
// or by power density. It writes the result as the short exhibit that such a device files.
package exhibit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/base/quantity"
	"sard/internal/base/table"
	"sard/internal/input/campaign"
)

// Radio is one channel of a transmitter. Those of the same name are channels of one transmitter.
type Radio struct {
	Name    string  `json:"radio,omitempty"`
	FreqMHz float64 `json:"freq_mhz"`
	// TuneUpMW is the conducted power at the top of the tune-up tolerance, before DutyCycle is applied.
	TuneUpMW   float64 `json:"tune_up_mw"`
	DutyCycle  float64 `json:"duty_cycle"`
	GainDBi    float64 `json:"gain_dbi"`
	DistanceMM float64 `json:"distance_mm"`
}

// AverageMW is the power averaged over time.
func (r Radio) AverageMW() float64 { return r.TuneUpMW * r.DutyCycle }

func (r Radio) source() exposure.Source {
	return exposure.Source{FreqMHz: r.FreqMHz, PowerMW: r.AverageMW(), GainDBi: r.GainDBi, DistanceMM: r.DistanceMM}
}

// Label names the channel for people.
func (r Radio) Label() string {
	if r.Name == "" {
		return fmt.Sprintf("%g MHz", r.FreqMHz)
	}
	return fmt.Sprintf("%s, %g MHz", r.Name, r.FreqMHz)
}

// worstChannels returns the index of each transmitter's channel with the highest share of the limit.
func worstChannels(radios []Radio, share func(i int) float64) (worst []int) {
	places := map[string]int{}
	for i, r := range radios {
		at, seen := places[r.Name]
		if !seen || r.Name == "" {
			places[r.Name], worst = len(worst), append(worst, i)
		} else if share(i) > share(worst[at]) {
			worst[at] = i
		}
	}
	return worst
}

func severalTransmitters(radios []Radio) bool {
	return slices.ContainsFunc(radios[1:], func(r Radio) bool { return r.Name == "" || r.Name != radios[0].Name })
}

// Defaults stand in for the columns that a table of radios leaves out.
type Defaults struct {
	DutyCycle, GainDBi float64
	// DistanceMM is nil if the table must give it.
	DistanceMM *float64
}

// ReadRadios reads a table with a row for each channel.
func ReadRadios(path string, defaults Defaults) (radios []Radio, err error) {
	const maxRadios = 2000
	rows, err := table.Read(path, slices.Concat([]table.Column{
		{Name: "radio", Aliases: []string{"name", "radio technology", "technology", "band", "mode"}, Optional: true},
		{Name: "frequency", Aliases: []string{"f"}, Keywords: []string{"freq"}, Quantity: quantity.Frequency},
		{Name: "power", Aliases: []string{"max power", "maximum power", "conducted power", "measured power", "output power", "max output power",
			"maximum output power"}, Quantity: quantity.Power, Tolerance: true, Optional: true},
		{Name: "gain", Keywords: []string{"gain"}, Quantity: quantity.Gain, Optional: true},
		{Name: "distance", Keywords: []string{"distance", "separation"}, Quantity: quantity.Length, Optional: defaults.DistanceMM != nil},
		{Name: "duty", Keywords: []string{"duty"}, Quantity: quantity.Fraction, Optional: true},
	}, campaign.TuneUpColumns)...)
	if err != nil {
		return nil, err
	}
	if len(rows) > maxRadios {
		return nil, fmt.Errorf("%s: %d rows are listed, and the limit is %d; split the table", path, len(rows), maxRadios)
	}
	err = table.Each(rows, func(row table.Row) error {
		r, err := radioOf(row, defaults)
		radios = append(radios, r)
		return err
	})
	return radios, err
}

func radioOf(row table.Row, defaults Defaults) (Radio, error) {
	or := func(column string, otherwise float64) float64 {
		if row.Has(column) {
			return row.Number(column)
		}
		return otherwise
	}
	dBm, err := powerOf(row)
	r := Radio{
		Name: row.Text("radio"), FreqMHz: row.Number("frequency"), TuneUpMW: quantity.Milliwatts(dBm), DutyCycle: or("duty", defaults.DutyCycle),
		GainDBi: or("gain", defaults.GainDBi), DistanceMM: or("distance", *cmp.Or(defaults.DistanceMM, new(0.0))),
	}
	for _, v := range []struct {
		what               string
		value, least, most float64
	}{
		{"frequency in MHz", r.FreqMHz, 1e-6, 1e7}, {"power in dBm", dBm, -200, 120}, {"duty cycle", r.DutyCycle, 1e-9, 1},
		{"gain in dBi", r.GainDBi, -100, 100}, {"distance in mm", r.DistanceMM, 0, 1e8},
	} {
		if err == nil && !(v.value >= v.least && v.value <= v.most) {
			err = fmt.Errorf("the %s is %g; give %g to %g", v.what, v.value, v.least, v.most)
		}
	}
	return r, err
}

// powerOf takes the tune-up limit where the row has one, since a measured power is only one sample's.
func powerOf(row table.Row) (dBm float64, err error) {
	limit, err := campaign.TuneUpOf(row)
	switch {
	case err != nil:
		return 0, err
	case limit == nil && !row.Has("power"):
		return 0, errors.New(`the row has no power; give it in a column "power (dBm)" or "tune-up (dBm)"`)
	case limit == nil:
		return row.Number("power") + row.Number("tolerance"), nil
	case row.Has("power") && row.Number("power") > *limit+campaign.RoundingDB:
		return 0, fmt.Errorf("the power of %.4g dBm is above the tune-up limit of %.4g; correct one of them", row.Number("power"), *limit)
	}
	return *limit, nil
}
