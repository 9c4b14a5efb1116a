package campaign

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
	"sard/internal/input/powertable"
)

// needsModes reports whether a radio that lists no modes must take those of its entries.
func (r *tableRadio) needsModes() bool {
	if !r.isSimple {
		return true
	}
	names := map[string]bool{}
	for _, e := range r.entries {
		key := modeKey(e.Mode)
		if key != "" && !names[key] && (len(names) > 0 && e.Spread || r.contradicts(powertable.ModeOf(r.Technology, e.Mode))) {
			return true
		}
		if key != "" {
			names[key] = true
		}
	}
	if len(names) < 2 {
		return false
	}
	// Rows of several modes may serve one radio as long as they agree: it is then tested in full.
	radio := *r.Radio
	radio.Channels, radio.Powers = slices.Clone(r.Channels), nil
	trial := *r
	trial.Radio, trial.powers = &radio, map[[3]string]int{}
	for _, put := range []func(*powerEntry) error{(*powerEntry).putConducted, (*powerEntry).putTuneUp} {
		for _, e := range r.entries {
			isMissing := e.HasChannel() && e.ConductedDBm == nil && e.TuneUpDBm == nil || e.AboveDBm != nil
			hasOwnDuty := e.DutyCycle != nil && *e.DutyCycle != 1 && !hasDuty(r.Signal)
			if err := put(&powerEntry{e.Entry, &trial, e.at, e.listsChannel}); err != nil || isMissing || hasOwnDuty {
				return true
			}
		}
	}
	return false
}

// contradicts reports whether a mode has another signal than the radio's own keys give.
func (r *tableRadio) contradicts(m powertable.Mode) bool {
	switch {
	case r.Technology == exposure.GSM && m.Slots == 0:
		return !hasDuty(r.Signal)
	case m.Slots > 0:
		return math.Abs(r.dutyOf(Signal{Slots: &m.Slots})-r.dutyOf(Signal{})) > dutyRounding
	case m.BandwidthMHz == 0 || r.BandwidthMHz == 0 && r.Technology != exposure.WiFi:
		return false
	}
	return m.BandwidthMHz != r.numbering.width(r.BandwidthMHz)
}

// modeKey is the same for the spellings of one name. Unlike quantity.Normalise, it keeps 1@12 apart from 11@2.
func modeKey(name string) string {
	return strings.ReplaceAll(strings.Join(wordsOf(name), " "), " mhz", " m")
}

// findMode gives the entry its mode, and the mode its duty cycle.
func (e *powerEntry) findMode() (err error) {
	r := e.radio
	if e.Mode != "" && (len(r.Modes) > 0 || r.definesModes) {
		texts := [2]string{e.Mode, e.ModeCell}
		if e.at.Mode = r.modeNames[texts]; e.at.Mode == "" {
			if r.definesModes {
				e.at.Mode, err = e.defineMode()
			} else {
				e.at.Mode, err = e.listedMode()
			}
			r.modeNames[texts] = e.at.Mode
		}
	}
	if err != nil {
		return err
	}
	if r.Technology == exposure.Bluetooth && e.Channel != nil && e.FreqMHz == 0 && r.numbering.plan.Numbering == "classic" &&
		powertable.ModeOf(r.Technology, e.Mode).LowEnergy {
		return fmt.Errorf("%s numbers its channels as classic Bluetooth does; add a column \"frequency (MHz)\", or a radio with band: le", r.Name)
	}
	return e.putDuty()
}

// listedMode finds a mode of the campaign by its name, or else by its signal.
func (e *powerEntry) listedMode() (string, error) {
	r, nameOf := e.radio, func(m *Mode) string { return m.Name }
	for _, m := range r.Modes {
		if m.Name == e.Mode {
			return m.Name, nil
		}
	}
	m, err := byName(r.Modes, e.Mode, nameOf)
	if err == nil {
		return m.Name, nil
	}
	if m, err := byName(r.Modes, e.ModeCell, nameOf); err == nil && e.ModeCell != "" {
		return m.Name, nil
	}
	said := powertable.ModeOf(r.Technology, e.Mode)
	said.BandwidthMHz = cmp.Or(said.BandwidthMHz, r.BandwidthMHz)
	alike := slices.DeleteFunc(slices.Clone(r.Modes), func(m Mode) bool {
		own := powertable.ModeOf(r.Technology, m.Name)
		own.BandwidthMHz = cmp.Or(m.BandwidthMHz, own.BandwidthMHz, r.BandwidthMHz)
		if m.RBSize > 0 {
			own.Modulation, own.RBSize, own.RBOffset = m.Modulation, m.RBSize, m.RBOffset
		}
		return own != said || said.RBSize == 0
	})
	if len(alike) == 1 {
		return alike[0].Name, nil
	}
	return "", fmt.Errorf("%s has no mode %q; %w", r.Name, e.Mode, err)
}

// defineMode adds the entry's mode to the radio, unless it has that in another spelling.
func (e *powerEntry) defineMode() (string, error) {
	r, key := e.radio, [2]string{"", modeKey(e.Mode)}
	if name, known := r.modeNames[key]; known {
		return name, nil
	}
	said := powertable.ModeOf(r.Technology, e.Mode)
	m := Mode{
		Name: e.Mode, Signal: Signal{BandwidthMHz: said.BandwidthMHz}, Modulation: said.Modulation, Allocation: said.Allocation,
		RBSize: said.RBSize, RBOffset: said.RBOffset, SpacingKHz: said.SpacingKHz, Aggregation: said.Aggregation, PowerClass: said.PowerClass,
	}
	if said.Slots > 0 {
		m.Slots = &said.Slots
	} else if r.Technology == exposure.GSM && e.DutyCycle == nil && (!hasDuty(r.Signal) || r.Slots != nil && *r.Slots == 1) {
		return "", fmt.Errorf("the mode %q does not say how many slots it sends; write it as \"GPRS 2 slots\", or add a column \"slots\"", e.Mode)
	}
	var faults problem.List
	name(&faults, "", m.Name)
	fewEnough(&faults, "", len(r.Modes)+1, maxModes)
	setting := Setting{Mode: m, Technology: r.Technology, BandwidthMHz: cmp.Or(m.BandwidthMHz, r.BandwidthMHz, r.numbering.plan.WidthsMHz[1])}
	setting.allocate(r.numbering, &faults)
	if len(faults) > 0 {
		return "", fmt.Errorf("the mode %q: %s", e.Mode, faults[0])
	}
	r.modeNames[key], r.modes[m.Name], r.Modes = m.Name, len(r.Modes), append(r.Modes, m)
	return m.Name, nil
}

// markSecondary puts WCDMA's RMC mode first, and lets it stand for HSPA. With no such mode, each is tested in full.
func (r *tableRadio) markSecondary() {
	i := slices.IndexFunc(r.Modes, func(m Mode) bool { return r.definesModes && powertable.ModeOf(r.Technology, m.Name).Primary })
	if i < 0 {
		return
	}
	r.Modes = slices.Concat(r.Modes[i:i+1], r.Modes[:i], r.Modes[i+1:])
	for i, m := range r.Modes {
		r.Modes[i].Secondary = powertable.ModeOf(r.Technology, m.Name).Secondary
	}
}

// dutyRounding is how far two statements of one duty cycle may differ. GSM's four slots are printed as 50 % or as 1:2.08.
const dutyRounding = 0.025

func hasDuty(s Signal) bool {
	return s.DutyCycle != nil || s.Slots != nil || s.TDDConfig != nil || s.OnTimeMS != 0
}

// dutyOf is that of the test signal of a mode with these keys.
func (r *tableRadio) dutyOf(keys Signal) float64 {
	s := Setting{Technology: r.Technology, Duty: exposure.Duty{Test: 1 / float64(max(1, r.numbering.technology.Slots))}}
	s.apply(r.Signal, new(problem.List))
	s.apply(keys, new(problem.List))
	return s.Duty.Test
}

// putDuty keeps the lowest of the duty cycles that a mode's rows give, since SAR is scaled up from it.
func (e *powerEntry) putDuty() error {
	r, signal := e.radio, &e.radio.Signal
	if i, ok := r.modes[e.at.Mode]; ok {
		signal = &r.Modes[i].Signal
	}
	given := e.DutyCycle
	// A merged cell must not leave a mode at 100 %, from which its SAR is not scaled up.
	if r.numbering.technology.DataOnly && !hasDuty(*signal) && !hasDuty(r.Signal) {
		given = cmp.Or(given, e.AboveDuty)
	}
	if given == nil {
		return nil
	}
	duty, known := *given, r.dutyOf(*signal)
	switch agrees := math.Abs(duty-known) <= dutyRounding; {
	case duty <= 0 || duty > 1:
		return fmt.Errorf("the duty cycle is %.4g %%; give more than 0 and up to 100", 100*duty)
	case hasDuty(*signal) && !agrees:
		return fmt.Errorf("the duty cycle of %.4g %% is given as %.4g %% by the campaign, the mode or an earlier row; "+
			"keep one, or give these rows a mode of their own", 100*duty, 100*known)
	case r.duties[e.at.Mode]:
		signal.DutyCycle = new(min(duty, known))
	case hasDuty(*signal), agrees && hasDuty(r.Signal), duty == known && r.isSimple && !r.definesModes:
	default:
		signal.DutyCycle, r.duties[e.at.Mode] = &duty, true
	}
	return nil
}
