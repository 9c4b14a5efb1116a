package exposure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// These are the reductions of KDB 941225 D05, which serve LTE and NR alike.

// The modulations and allocations of LTE and NR. CPOFDM is any modulation on NR's second waveform.
const (
	BPSK   Modulation = "bpsk"
	QPSK   Modulation = "qpsk"
	QAM    Modulation = "qam"
	CPOFDM Modulation = "cp-ofdm"
	OneRB  Allocation = "1rb"
	HalfRB Allocation = "half"
	FullRB Allocation = "full"
)

// Aggregation is a kind of carrier aggregation within one band.
type Aggregation string

// The kinds of aggregation.
const (
	Downlink Aggregation = "downlink"
	Uplink   Aggregation = "uplink"
)

const (
	lteStrongestFirst = "KDB 941225 D05: the channel and RB offset with the highest power come first"
	uplinkCAFact      = "the FCC's steps for uplink carrier aggregation"
)

var lteChannelRules = map[Procedure]channelRule{
	LTEPartial:    {lteStrongestFirst, ltePartialChannels},
	LTEFull:       {lteStrongestFirst, allAbove("KDB 941225 D05, 100 % RB", 1.45)},
	LTEAggregated: {lteStrongestFirst, allAbove("uplink carrier aggregation", 1.2, uplinkCAFact)},
}

var lteSteps = map[Step]stepRule{
	LTEFullAfterPartial: {"full-allocation", lteFullAfterPartial},
	LTESecondary:        {"secondary-mode", lteSecondary},
	DownlinkCA:          {"downlink-aggregation", downlinkCA},
	UplinkCA: {"uplink-aggregation", func(c Condition, earlier Trial, excessDB float64) Decision {
		return c.after("uplink carrier aggregation", earlier.scaledBy(excessDB), 1.2, uplinkCAFact)
	}},
}

// arrangeLTE puts single carriers of the usual power class first. The other modes rest on their base modes.
func arrangeLTE(modes []*Mode) {
	aggregated := where(modes, func(m *Mode) bool { return m.Aggregation != "" })
	highPower := where(modes, func(m *Mode) bool { return m.Aggregation == "" && m.HighPower })
	plain := where(modes, func(m *Mode) bool { return m.Aggregation == "" && !m.HighPower })
	base, highBase := arrangeLadder(plain), arrangeLadder(highPower)
	for _, m := range highPower {
		if len(base) > 0 {
			m.Gates = append(m.Gates, Gate{Step: HighPowerClass, Parents: base, SpotCheck: highBase[0]})
		}
	}
	for _, m := range aggregated {
		switch {
		case len(base) == 0:
		case m.Aggregation == Downlink:
			m.gateOn(DownlinkCA, base, base)
		default:
			m.Procedure, m.Gates = LTEAggregated, []Gate{{Step: UplinkCA, Parents: base, SpotCheck: m}}
		}
	}
	copy(modes, slices.Concat(plain, highPower, aggregated))
}

func (m *Mode) hasBaseModulation() bool { return m.Modulation == cmp.Or(m.BaseModulation, QPSK) }

// arrangeLadder tests the base modulation in the widest bandwidth first, and holds other modes against its power
// in the same allocation. It returns the base modes, or all if there are none.
func arrangeLadder(modes []*Mode) (base []*Mode) {
	procedures := map[Allocation]Procedure{OneRB: LTEPartial, HalfRB: LTEPartial, FullRB: LTEFull}
	for _, m := range modes {
		m.Procedure = procedures[m.Allocation]
	}
	rank := func(m *Mode) int {
		if m.hasBaseModulation() {
			return 0
		}
		return 1 + slices.Index([]Modulation{BPSK, QPSK, QAM, CPOFDM, ""}, m.Modulation)
	}
	slices.SortStableFunc(modes, func(a, b *Mode) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.BandwidthMHz, a.BandwidthMHz), cmp.Compare(a.Procedure, b.Procedure))
	})
	alike := func(a, b *Mode) bool { return a.Modulation == b.Modulation && a.BandwidthMHz == b.BandwidthMHz }
	base = where(modes, func(m *Mode) bool { return m.hasBaseModulation() && alike(m, modes[0]) })
	for _, m := range modes {
		if m.Procedure != AnyMode && !slices.Contains(base, m) {
			powerOf := where(base, func(o *Mode) bool { return o.Allocation == m.Allocation })
			if len(powerOf) == 0 {
				powerOf = base
			}
			m.gateOn(LTESecondary, base, powerOf)
		}
		partial := where(modes, func(o *Mode) bool { return o.Procedure == LTEPartial && alike(m, o) })
		if m.Procedure == LTEFull && len(partial) == 2 {
			m.gateOn(LTEFullAfterPartial, partial, partial)
		}
	}
	if len(base) == 0 {
		return modes
	}
	return base
}

func unlistedLTE(modes []*Mode, _ float64) (lacking []UnlistedMode) {
	base := cmp.Or(modes[0].BaseModulation, QPSK)
	single := where(modes, func(m *Mode) bool { return m.Aggregation == "" })
	if usual := where(single, func(m *Mode) bool { return !m.HighPower }); len(usual) > 0 {
		single = usual
	}
	widest := modes[0].BandwidthMHz
	for _, m := range single {
		widest = max(widest, m.BandwidthMHz)
	}
	name := strings.ToUpper(string(base))
	for _, needed := range []struct {
		Mode
		name    string
		above1g float64
	}{
		{Mode{Modulation: base, Allocation: OneRB}, name + " with 1 RB", 0}, {Mode{Modulation: base, Allocation: HalfRB}, name + " with 50 % RB", 0},
		{Mode{Modulation: base, Allocation: FullRB}, name + " with 100 % RB", 0.8}, {Mode{Modulation: QAM}, "QAM", 1.45},
	} {
		if !slices.ContainsFunc(single, func(m *Mode) bool {
			return m.Modulation == needed.Modulation && m.Allocation == cmp.Or(needed.Allocation, m.Allocation) && m.BandwidthMHz == widest
		}) {
			lacking = append(lacking, UnlistedMode{fmt.Sprintf("%s, %g MHz wide", needed.name, widest), "KDB 941225 D05", needed.above1g})
		}
	}
	return lacking
}

// allAbove asks for every other channel if the first is above a level.
func allAbove(clause string, level1g float64, facts ...string) func(Condition, float64, []Trial) []Decision {
	return func(c Condition, _ float64, trials []Trial) []Decision {
		return slices.Repeat([]Decision{c.after(clause, trials[0], level1g, facts...)}, len(trials))
	}
}

func ltePartialChannels(c Condition, widthMHz float64, trials []Trial) []Decision {
	level, _ := bandLevel(widthMHz)
	return c.withOffsets(trials, c.after("KDB 941225 D05", trials[0], level))
}

// withOffsets gives each channel's first trial, which is its strongest RB offset, a decision. The other offsets follow from its result.
func (c Condition) withOffsets(trials []Trial, channel Decision) []Decision {
	decisions := slices.Repeat([]Decision{channel}, len(trials))
	for i, trial := range trials {
		lead := slices.IndexFunc(trials, func(o Trial) bool { return o.FreqMHz == trial.FreqMHz })
		if lead < i && (channel.Need != Reduced || trials[lead].Tested) {
			decisions[i] = c.after("KDB 941225 D05, other RB offsets", trials[lead], 1.45)
		}
	}
	return decisions
}
func lteFullAfterPartial(c Condition, earlier Trial, excessDB float64) Decision {
	if excessDB >= 0 {
		return Decision{Need: Required, Reason: "KDB 941225 D05: 100 % RB has no less power than 1 RB and 50 %"}
	}
	return c.after(fmt.Sprintf("KDB 941225 D05, 100 %% RB at %+.2f dB", excessDB), earlier, 0.8)
}

func lteSecondary(c Condition, earlier Trial, excessDB float64) Decision {
	if excessDB > 0.5 {
		return Decision{Need: Required,
			Reason: fmt.Sprintf("KDB 941225 D05: the power is %s > 0.5 dB above that of %s", num(excessDB), earlier.Name)}
	}
	return c.after(fmt.Sprintf("KDB 941225 D05, a mode at %+.2f dB", excessDB), earlier, 1.45)
}

func downlinkCA(c Condition, earlier Trial, excessDB float64) Decision {
	const maxExcessDB = 0.25
	d := Decision{Need: Required, Value: excessDB, Level: maxExcessDB,
		Reason: fmt.Sprintf("downlink carrier aggregation: the uplink's power is %s dB above that of %s", versus(excessDB, maxExcessDB), earlier.Name)}
	if atMost(excessDB, maxExcessDB) {
		d.Need, d.Unconfirmed = Reduced, c.borrowed()
	}
	return d
}

// Linearity decides the other tests of power class 2. class3 is the worst case of class 3 in an exposure condition,
// class2 the same test in class 2, and excessDB how much more power that has, averaged over time.
func (c Condition) Linearity(class3, class2 Trial, excessDB float64) Decision {
	const clause, maxDeviation = "power class 2", 0.10
	expected := class3.SAR * fromDB(excessDB)
	deviation, highest, level := class2.SAR/expected-1, max(class3.SAR, class2.SAR, expected), c.Level(1.4)
	d := Decision{Need: Required, Code: "power-class"}
	switch {
	case c.Rules.Set().EveryMode:
		d.Reason = c.everyMode().Reason
	case !class2.Tested:
		d.Need, d.Reason = Undecided, fmt.Sprintf("%s: needed unless %s scales with power", clause, class2.Name)
	case math.IsInf(highest, 1):
		d.Reason = fmt.Sprintf("%s: %s has no valid result to reduce by", clause, class2.Name)
	default:
		d.Value, d.Level = math.Abs(deviation), maxDeviation
		d.Reason = fmt.Sprintf("%s: %s reports %s W/kg, %+.1f %% from the %s that class 3 leads one to expect; the limits are 10 %% and %s W/kg",
			clause, class2.Name, num(class2.SAR), 100*deviation, num(expected), num(level))
		if atMost(d.Value, maxDeviation) && highest < level {
			d.Need, d.Unconfirmed = Reduced, c.borrowed("the FCC's check that SAR in power class 2 scales with power")
		}
	}
	return d
}

// UplinkAcrossBands says whether the sum of two bands' SAR is enough for carriers that are aggregated in the uplink.
func (c Condition) UplinkAcrossBands(sars []float64) Ruling {
	sum, terms := added(sars)
	each, both := c.Level(0.8), c.Level(1.45)
	r := Ruling{Holds: slices.Max(sars) < each && sum < both, Unconfirmed: c.borrowed(uplinkCAFact)}
	r.Reason = fmt.Sprintf("uplink carrier aggregation: %s = %s W/kg, where each must be under %s and the sum under %s",
		terms, num(sum), num(each), num(both))
	return r
}
