package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/record"
)

// groupTests gathers the tests with one of the statuses that differ only in what ignore clears, in the order of the matrix.
func (d *document) groupTests(ignore func(*record.Test), statuses ...record.Status) (groups [][]plan.Row) {
	type kind struct {
		test   record.Test
		status record.Status
		reason string
	}
	index := map[kind]int{}
	for _, r := range d.matrix() {
		if !slices.Contains(statuses, r.Status) || r.ServedBy != "" {
			continue
		}
		k := kind{r.Test, r.Status, d.withUnconfirmed(r.Reason, r.Unconfirmed)}
		ignore(&k.test)
		if _, known := index[k]; !known {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], r)
	}
	return groups
}

// byPosition lists tests with one row for the channels, positions and modes that share a reason.
func (d *document) byPosition(t table, statuses ...record.Status) table {
	t.heads = []string{"Radio", "Position", "Channels", "Status", "Clause and figures"}
	keepRadio := func(t *record.Test) {
		*t = record.Test{Radio: t.Radio, Antenna: t.Antenna, State: t.State, Repeat: t.Repeat}
	}
	for _, group := range d.groupTests(keepRadio, statuses...) {
		for _, b := range blocksOf(group) {
			r := group[0]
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

// runsOf cuts rows wherever their key changes.
func runsOf(rows []plan.Row, key func(plan.Row) string) (runs [][]plan.Row) {
	start := 0
	for i := range rows {
		if i+1 == len(rows) || key(rows[i+1]) != key(rows[i]) {
			runs, start = append(runs, rows[start:i+1]), i+1
		}
	}
	return runs
}

// maxReductionRows is the most that are listed each with its own figures.
const maxReductionRows = 100

func (d *document) reductions() table {
	const title = "Tests that other results make unnecessary"
	if t := d.byPosition(table{Title: title}, record.StatusReduced); len(t.Rows) <= maxReductionRows {
		return t
	}
	t := table{Title: title, heads: []string{"Radio", "Provision", "Tests", "Conditions"},
		Note: "Each row gives the figures of the test that came nearest to its level. results.csv has those of every test."}
	type key struct{ radio, antenna, code string }
	groups := map[key][]plan.Row{}
	var order []key
	for _, r := range d.matrix() {
		if k := (key{r.Radio, r.Antenna, r.Code}); r.Status == record.StatusReduced && r.ServedBy == "" {
			if groups[k] == nil {
				order = append(order, k)
			}
			groups[k] = append(groups[k], r)
		}
	}
	for _, k := range order {
		share := func(r plan.Row) float64 { return r.Compared.Value / cmp.Or(r.Compared.Threshold, 1) }
		nearest := slices.MaxFunc(groups[k], func(a, b plan.Row) int { return cmp.Compare(share(a), share(b)) })
		conditions := slices.DeleteFunc(campaign.Exposures(), func(e campaign.Exposure) bool {
			return !slices.ContainsFunc(groups[k], func(r plan.Row) bool { return r.Exposure == e })
		})
		t.add(text(record.Transmitter{Radio: k.radio, Antenna: k.antenna}.Name()), text(strings.ReplaceAll(k.code, "-", " ")),
			whole(len(groups[k])), text(join(", ", conditions...)),
		).remark(setting(nearest.Test)+": "+d.withUnconfirmed(nearest.Reason, nearest.Unconfirmed), false)
	}
	return t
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
	for _, group := range d.groupTests(func(t *record.Test) { t.Position, t.Repeat = "", 0 }, record.StatusExcluded) {
		var positions []string
		for _, r := range group {
			positions = append(positions, r.Position)
		}
		r := group[0]
		var power, threshold cell
		if e := r.Exclusion; e != nil && e.Excluded {
			power, threshold = fixed(e.ComparedMW, 2), fixed(e.ThresholdMW, 2)
		}
		t.add(text(r.Test.Transmitter().Name()), whole(r.Channel), given(r.FreqMHz), text(join(", ", positions...)), power, threshold).
			remark(d.withUnconfirmed(r.Reason, r.Unconfirmed), false)
	}
	return t
}
