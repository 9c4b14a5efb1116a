package world

import (
	"fmt"
	"slices"
	"strings"

	hilsim "sard/hil-sim"
)

// world is a device as it truly is, what the files say of it, and what happens on the bench.
type world struct {
	seed int64
	dice
	// onBench is set for a world that goes through the whole chain, and must therefore be small.
	onBench bool
	trouble trouble
	story   []string

	rules, category                      string
	sizeMM                               [3]float64
	occupational, hotspot, headset, clip bool
	convertible                          bool
	positions                            []*position
	radios                               []*radio
	sets                                 []set
	groups                               []groupEntry
	states                               []*state
	spares                               []spare
	// namesAntennas is set where it matters which radios share an antenna, and hasSilence where a side may lie in the noise.
	namesAntennas, hasSilence bool
	// hot is the position in which the first radio is at its worst.
	hot   *position
	truth truth

	file campaignFile
	// figures and faults are the bench's, and sag is the first radio's in the hot position.
	figures hilsim.Figures
	faults  []hilsim.Fault
	sag     hilsim.Sag
	script  script
}

// radio is one transmitter in one band, on one antenna. Those of one name take turns.
type radio struct {
	band
	antenna, group string
	// lidMM is the antenna's height in a laptop's lid, or 0.
	lidMM float64
	// path is the radio whose amplifier and antenna this one uses, so that a watt gives the same fields. ownPath says that it has none.
	path    *radio
	ownPath bool
	// exposures is empty for all.
	exposures []string
	antennaMM [3]float64
	sources   []source
	// signals are at the default power, and inState has those of the states that have their own.
	signals []*signal
	inState map[string][]*signal
	// uncapped is set where all of these are the same modes under different caps.
	uncapped []*signal
	// efficiency is the SAR that a watt gives on each channel, relative to the others.
	efficiency []float64
	// fields are those of a mean watt at an efficiency of 1. A radio that is judged on power density has none.
	fields map[*position]field
	// fadeMM is the distance from the phantom over which they fall by e.
	fadeMM float64
	// sarPerWatt is a weak radio's at 5 mm.
	sarPerWatt float64
	// gainDBi is set for such a radio, whose antenna is mpeDistanceMM from people.
	gainDBi float64
}

// source is a place in the device that radiates.
type source struct {
	atMM    [3]float64
	widthMM [2]float64
	share   float64
}

// signal is one mode of a radio, with the powers of each channel.
type signal struct {
	modeKind
	tuneUpDBm, conductedDBm []float64
	// duty is that of the test signal, and maxDuty the most in use.
	duty, maxDuty float64
	// gain is the SAR that a watt gives, relative to the other modes.
	gain float64
}

// set is radios that transmit at the same time.
type set struct {
	slots      []slot
	exposures  []string
	aggregated bool
}

// slot is a name in a set, and the radios of which any one may take that place.
type slot struct {
	name   string
	radios []*radio
}

func includes(exposures []string, exposure string) bool {
	return len(exposures) == 0 || slices.Contains(exposures, exposure)
}

func (r *radio) isMPE() bool { return r.gainDBi != 0 }

// testedLevel turns the radio's fields into what the sample gives on the bench.
func (r *radio) testedLevel(s *signal, channel int) float64 {
	return r.efficiency[channel] * fromDB(s.conductedDBm[channel]-30) * s.duty * s.gain
}

// worstLevel turns them into the highest reported SAR: at the tune-up limit, or the sample's power if that is more.
func (r *radio) worstLevel(state string) (level float64) {
	for _, s := range r.signalsIn(state) {
		for channel, efficiency := range r.efficiency {
			level = max(level, efficiency*s.gain*s.meanWatts(channel))
		}
	}
	return level
}

func (s *signal) meanWatts(channel int) float64 {
	return fromDB(max(s.tuneUpDBm[channel], s.conductedDBm[channel])-30) * s.maxDuty
}

func (s *signal) clone() *signal {
	c := *s
	c.tuneUpDBm, c.conductedDBm = slices.Clone(s.tuneUpDBm), slices.Clone(s.conductedDBm)
	return &c
}

// shift changes the tune-up limits and the sample's powers alike.
func (s *signal) shift(dB float64) {
	for i := range s.tuneUpDBm {
		s.tuneUpDBm[i], s.conductedDBm[i] = round(s.tuneUpDBm[i]+dB, 1), round(s.conductedDBm[i]+dB, 1)
	}
}

func (w *world) tell(format string, args ...any) {
	w.story = append(w.story, fmt.Sprintf(format, args...))
}

// sound reports whether the device is steady and well described, and the bench in order.
func (w *world) sound() bool { return w.trouble.sound }

// String has all that it takes to understand the world.
func (w *world) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "seed %d, trouble %s; the truth is %.3f of the limit, for %s\n", w.seed, w.trouble.name, w.truth.ratio, w.truth.what)
	for _, line := range w.story {
		fmt.Fprintln(&b, "story:", line)
	}
	fmt.Fprintf(&b, "campaign: %s\n", w.file.text())
	for _, r := range w.radios {
		fmt.Fprintf(&b, "%s on %s: sources %.4v; efficiency by channel %.2f; of the limit:", r.name, r.antenna, r.sources, r.efficiency)
		for _, p := range w.positions {
			if f, radiates := r.fields[p]; radiates {
				fmt.Fprintf(&b, " %s %.2f,", p.name, f.highest(p.cubeMM)*r.worstLevel("")/p.limit)
			}
		}
		fmt.Fprintln(&b)
	}
	return b.String()
}
