package exposure

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// The modulations and allocations of LTE.
const (
	QPSK   Modulation = "qpsk"
	QAM    Modulation = "qam"
	OneRB  Allocation = "1rb"
	HalfRB Allocation = "half"
	FullRB Allocation = "full"
)

// The reductions are those of KDB 941225 D05.
var lte = Traits{
	Name: LTE, UsualWidthMHz: 10, HasTester: true, CellInBand: true, TDDConfigs: true,
	Modulations: []Modulation{QPSK, QAM}, Allocations: []Allocation{OneRB, HalfRB, FullRB},
	Cellular: true, PowersDBm: cellularDBm,
	bands: lteBands, otherBandsMHz: otherLTEBandsMHz, arrange: arrangeLTE, unlisted: unlistedLTE,
	channels: map[Procedure]channelRule{LTEPartial: {lteStrongestFirst, ltePartialChannels}, LTEFull: {lteStrongestFirst, lteFullChannels}},
	steps:    map[Step]stepRule{LTEFullAfterPartial: {"full-allocation", lteFullAfterPartial}, LTESecondary: {"secondary-mode", lteSecondary}},
	dutyDoubt: func(test, inUse float64, _, tdd bool) string {
		if tdd && (inUse < 0.63 || test == 1) {
			return "the band is TDD, which is tested at its highest uplink duty: tdd_config 0, or 0.633 (unconfirmed)"
		}
		return ""
	},
}

const lteStrongestFirst = "KDB 941225 D05: the channel and RB offset with the highest power come first"

var lteBands = []Band{
	lteBand(1, 1920, 18000, 18599), lteBand(2, 1850, 18600, 19199), lteBand(3, 1710, 19200, 19949), lteBand(4, 1710, 19950, 20399),
	lteBand(5, 824, 20400, 20649), lteBand(7, 2500, 20750, 21449), lteBand(8, 880, 21450, 21799), lteBand(12, 699, 23010, 23179),
	lteBand(13, 777, 23180, 23279), lteBand(14, 788, 23280, 23379), lteBand(17, 704, 23730, 23849), lteBand(18, 815, 23850, 23999),
	lteBand(19, 830, 24000, 24149), lteBand(20, 832, 24150, 24449), lteBand(25, 1850, 26040, 26689), lteBand(26, 814, 26690, 27039),
	lteBand(28, 703, 27210, 27659), lteBand(30, 2305, 27660, 27759), lteBand(34, 2010, 36200, 36349), lteBand(38, 2570, 37750, 38249),
	lteBand(39, 1880, 38250, 38649), lteBand(40, 2300, 38650, 39649), lteBand(41, 2496, 39650, 41589), lteBand(42, 3400, 41590, 43589),
	lteBand(43, 3600, 43590, 45589), lteBand(48, 3550, 55240, 56739), lteBand(66, 1710, 131972, 132671), lteBand(71, 663, 133122, 133471),
}

var otherLTEBandsMHz = [][2]float64{
	{410, 417}, {450, 458}, {663, 862}, {874, 915}, {1427, 1517}, {1626, 1710}, {1900, 2025}, {2300, 2400}, {2483, 2496},
	{3300, 3800}, {5150, 5925},
}

// cellularDBm runs from a deep cut in power near the body to above the highest power class.
var cellularDBm = [2]float64{6, 35}

func lteBand(number, lowMHz, first, last int) Band {
	tdd := number >= 33 && number <= 53
	return Band{strconv.Itoa(number), float64(lowMHz), float64(lowMHz + (last-first+1)/10), tdd, []run{{first, last, lowMHz * 1000, 100}}}
}

// TDDDuty returns the uplink on-time of an LTE TDD configuration, 0 to 6, with the longest
// special subframe: two symbols with the extended cyclic prefix.
func TDDDuty(configuration int) (duty float64, known bool) {
	frames := [...]struct{ uplink, special float64 }{{6, 2}, {4, 2}, {2, 2}, {3, 1}, {2, 1}, {1, 1}, {5, 2}}
	if configuration < 0 || configuration >= len(frames) {
		return 0, false
	}
	f := frames[configuration]
	return (f.uplink + f.special*2/12) / 10, true
}

// arrangeLTE tests QPSK in the widest bandwidth first. Other modes are held against its power in the same allocation.
func arrangeLTE(modes []*Mode) {
	procedures := map[Allocation]Procedure{OneRB: LTEPartial, HalfRB: LTEPartial, FullRB: LTEFull}
	for _, m := range modes {
		m.Procedure = procedures[m.Allocation]
	}
	slices.SortStableFunc(modes, func(a, b *Mode) int {
		// QPSK sorts after QAM, so the order is reversed.
		return cmp.Or(cmp.Compare(b.Modulation, a.Modulation), cmp.Compare(b.BandwidthMHz, a.BandwidthMHz), cmp.Compare(a.Procedure, b.Procedure))
	})
	alike := func(a, b *Mode) bool { return a.Modulation == b.Modulation && a.BandwidthMHz == b.BandwidthMHz }
	baseline := where(modes, func(m *Mode) bool { return m.Modulation == QPSK && alike(m, modes[0]) })
	for _, m := range modes {
		if m.Procedure != AnyMode && !slices.Contains(baseline, m) {
			powerOf := where(baseline, func(o *Mode) bool { return o.Allocation == m.Allocation })
			if len(powerOf) == 0 {
				powerOf = baseline
			}
			m.gateOn(LTESecondary, baseline, powerOf)
		}
		partial := where(modes, func(o *Mode) bool { return o.Procedure == LTEPartial && alike(m, o) })
		if m.Procedure == LTEFull && len(partial) == 2 {
			m.gateOn(LTEFullAfterPartial, partial, partial)
		}
	}
}

func unlistedLTE(modes []*Mode, part int) (lacking []UnlistedMode) {
	widest := slices.MaxFunc(modes, func(a, b *Mode) int { return cmp.Compare(a.BandwidthMHz, b.BandwidthMHz) }).BandwidthMHz
	for _, needed := range []struct {
		Mode
		name    string
		above1g float64
	}{
		{Mode{Modulation: QPSK, Allocation: OneRB}, "QPSK with 1 RB", 0}, {Mode{Modulation: QPSK, Allocation: HalfRB}, "QPSK with 50 % RB", 0},
		{Mode{Modulation: QPSK, Allocation: FullRB}, "QPSK with 100 % RB", 0.8}, {Mode{Modulation: QAM}, "QAM", 1.45},
	} {
		if !slices.ContainsFunc(modes, func(m *Mode) bool {
			return m.Modulation == needed.Modulation && m.Allocation == cmp.Or(needed.Allocation, m.Allocation) && m.BandwidthMHz == widest
		}) {
			lacking = append(lacking, UnlistedMode{fmt.Sprintf("%s, %g MHz wide", needed.name, widest), "KDB 941225 D05", part, needed.above1g})
		}
	}
	return lacking
}

func lteFullChannels(c Condition, _ float64, trials []Trial) []Decision {
	return slices.Repeat([]Decision{c.after("KDB 941225 D05, 100 % RB", trials[0], 1.45)}, len(trials))
}

func ltePartialChannels(c Condition, widthMHz float64, trials []Trial) []Decision {
	level, _ := bandLevel(widthMHz)
	rest := c.after("KDB 941225 D05", trials[0], level)
	decisions := slices.Repeat([]Decision{rest}, len(trials))
	for i, trial := range trials {
		// A channel's first trial is its strongest offset.
		lead := slices.IndexFunc(trials, func(o Trial) bool { return o.FreqMHz == trial.FreqMHz })
		if rest.Need != Reduced && lead < i {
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
	return c.after(fmt.Sprintf("KDB 941225 D05, a mode at %+.2f dB", excessDB), earlier, 1.45,
		"the steps of KDB 941225 D05 for QAM and narrower bandwidths")
}
