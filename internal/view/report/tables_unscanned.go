package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sard/internal/base/group"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/record"
)

// groupTests gathers the tests with one of the statuses that differ only in what ignore clears, in the order of the matrix.
func (d *document) groupTests(ignore func(*record.Test), statuses ...record.Status) [][]plan.Row {
	type kind struct {
		test   record.Test
		status record.Status
		reason string
	}
	rows := slices.DeleteFunc(d.matrix(), func(r plan.Row) bool { return !slices.Contains(statuses, r.Status) || r.ServedBy != "" })
	return group.By(rows, func(r plan.Row) kind {
		ignore(&r.Test)
		return kind{r.Test, r.Status, d.withUnconfirmed(r.Reason, r.Unconfirmed)}
	})
}

// byPosition lists tests with one row for the channels, positions and modes that share a reason.
func (d *document) byPosition(t table, statuses ...record.Status) table {
	t.heads = []string{"Radio", "Position", "Channels", "Status", "Clause and figures"}
	keepRadio := func(t *record.Test) {
		*t = record.Test{Radio: t.Radio, Antenna: t.Antenna, State: t.State, Repeat: t.Repeat}
	}
	for _, alike := range d.groupTests(keepRadio, statuses...) {
		for _, b := range blocksOf(alike) {
			r := alike[0]
			transmitter := r.Transmitter()
			transmitter.Mode = strings.Join(b.modes, "; ")
			t.add(text(transmitter.Name()), text(join(", ", b.positions, repeatName(r.Test))), text(b.channels),
				text(r.Status).only(len(statuses) > 1), text(d.withUnconfirmed(r.Reason, r.Unconfirmed)))
		}
	}
	return t
}

// block stands for the tests of each of its modes, in each of its positions, on each of its channels.
type block struct {
	modes               []string
	positions, channels string
}

// blocksOf merges the tests of one radio, which come by mode and then by position.
func blocksOf(rows []plan.Row) (blocks []block) {
	for _, mode := range runsOf(rows, func(r plan.Row) string { return r.Mode }) {
		var own []block
		for _, position := range runsOf(mode, func(r plan.Row) string { return r.Position }) {
			var numbers []string
			for _, r := range position {
				numbers = append(numbers, strconv.Itoa(r.Channel))
			}
			channels := strings.Join(numbers, ", ")
			i := slices.IndexFunc(own, func(b block) bool { return b.channels == channels })
			if i < 0 {
				i, own = len(own), append(own, block{channels: channels})
			}
			own[i].positions = join(", ", own[i].positions, position[0].Position)
		}
		for _, b := range own {
			i := slices.IndexFunc(blocks, func(o block) bool { return o.positions == b.positions && o.channels == b.channels })
			if i < 0 {
				i, blocks = len(blocks), append(blocks, b)
			}
			blocks[i].modes = append(blocks[i].modes, mode[0].Mode)
		}
	}
	return blocks
}

// provisions name the kinds of reduction by their codes.
var provisions = map[string]string{
	"further-channel": "Further channels", "overlapping-channel": "Overlapping channels", "position-order": "Further positions",
	"far-from-antenna": "Sides far from the antenna", "band-inside-another": "Bands inside a wider one",
	"limb-after-hotspot": "Limb tests after a low hotspot result", "secondary-mode": "Further modes",
	"full-allocation": "All resource blocks", "ofdm-after-dsss": "OFDM after DSSS", "twin-band": "U-NII-1 after U-NII-2A, or the reverse",
	"further-ofdm": "Further OFDM configurations",
}

// reductions gives a few each with its own sentence. Many are grouped by their provision, which is then quoted once.
func (d *document) reductions() table {
	const title, maxSentences = "Tests that other results make unnecessary", 6
	if t := d.byPosition(table{Title: title}, record.StatusReduced); len(t.Rows) <= maxSentences {
		return t
	}
	t := table{Title: title, heads: []string{"Radio", "Tests", "Conditions", "Nearest to the level", "Value"},
		Note: "Each provision is quoted with the test that came nearest to its level. results.csv has the figures of every test."}
	type provision struct {
		code  string
		level float64
	}
	reduced := slices.DeleteFunc(d.matrix(), func(r plan.Row) bool { return r.Status != record.StatusReduced || r.ServedBy != "" })
	for _, rows := range group.By(reduced, func(r plan.Row) provision { return provision{r.Code, r.Compared.Threshold} }) {
		top := nearestToLevel(rows)
		hasFigures := top.Compared != record.Comparison{}
		for _, own := range group.By(rows, func(r plan.Row) string { return r.Radio }) {
			nearest := nearestToLevel(own)
			conditions := slices.DeleteFunc(campaign.Exposures(), func(e campaign.Exposure) bool {
				return !slices.ContainsFunc(own, func(r plan.Row) bool { return r.Exposure == e })
			})
			r := t.add(text(nearest.Radio), whole(len(own)), text(join(", ", conditions...)),
				text(cmp.Or(when(hasFigures, setting(nearest.Test)), d.withUnconfirmed(nearest.Reason, nearest.Unconfirmed))),
				shown(nearest.Compared.Value, fmt.Sprintf("%.4g", nearest.Compared.Value)).only(hasFigures))
			r.Heading = fmt.Sprintf("%s: %s", cmp.Or(provisions[top.Code], strings.ReplaceAll(top.Code, "-", " ")), count(len(rows), "test"))
			r.Heading += when(hasFigures, fmt.Sprintf(", at a level of %.3g", top.Compared.Threshold))
			r.Lead = when(hasFigures, plain(top.Radio+". "+d.withUnconfirmed(top.Reason, top.Unconfirmed)))
		}
	}
	return t
}

func nearestToLevel(rows []plan.Row) plan.Row {
	margin := func(r plan.Row) float64 { return math.Abs(r.Compared.Value - r.Compared.Threshold) }
	return slices.MinFunc(rows, func(a, b plan.Row) int { return cmp.Compare(margin(a), margin(b)) })
}

func (d *document) notMade() table {
	return d.byPosition(table{Title: "Tests that were not made",
		Note: "A pending test is required. Other results will decide a conditional one."},
		plan.StatusPending, plan.StatusConditional)
}

func (d *document) exclusions() table {
	t := table{name: "exclusions", None: "No test is excluded.", heads: []string{
		"Radio", "Channel", "Frequency (MHz)", "Positions", "Power (mW)", "Threshold (mW)",
	}}
	for _, alike := range d.groupTests(func(t *record.Test) { t.Position, t.Repeat = "", 0 }, record.StatusExcluded) {
		var positions []string
		for _, r := range alike {
			positions = append(positions, r.Position)
		}
		r := alike[0]
		var power, threshold cell
		if e := r.Exclusion; e != nil && e.Excluded {
			power, threshold = fixed(e.ComparedMW, 2), fixed(e.ThresholdMW, 2)
		}
		t.add(text(r.Test.Transmitter().Name()), whole(r.Channel), given(r.FreqMHz), text(join(", ", positions...)), power, threshold).
			remark(d.withUnconfirmed(r.Reason, r.Unconfirmed), false)
	}
	return t
}
