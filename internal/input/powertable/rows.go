package powertable

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sard/internal/base/quantity"
	"sard/internal/base/table"
)

// rowReader turns the rows of one sheet into entries.
type rowReader struct {
	*vocabulary
	style   table.Style
	entries []Entry

	last row
	// above has the keys of the last row, by column.
	above []string
	// limits has the last tune-up limit of each group of the header.
	limits []lastLimit
	// tolerances and duties have the last figure in each such column.
	tolerances map[int]*float64
	duties     map[int]lastDuty
	// strays has the antenna or state that a column of no known name has held.
	strays map[int]Scope
	// titles has the unknown title under which each subject was first seen.
	titles map[Scope]string
}

type lastDuty struct {
	radio string
	duty  *float64
}

type lastLimit struct {
	about Scope
	dBm   *float64
}

var kinds = map[role]table.Column{
	frequency: frequencyColumn, conducted: conductedColumn, duty: dutyColumn,
	limit: TuneUpColumns[0], target: TuneUpColumns[1], tolerance: TuneUpColumns[2],
}

func readRows(sheet *table.Sheet, rows []row, v *vocabulary) ([]Entry, error) {
	r := rowReader{vocabulary: v, style: sheet.Style(), titles: map[Scope]string{}}
	for _, row := range rows {
		for i, cell := range row.Cells {
			r.style.Learn(kinds[row.header.roleAt(i)].Quantity, cell)
		}
	}
	err := table.Each(rows, r.read)
	return r.entries, err
}

// enter forgets the rows above where a title or a header ends them. A header that is repeated on a new page does not.
func (r *rowReader) enter(row row) {
	h, was := row.header, r.last.header
	if was == nil || row.title != r.last.title || h != was && !sameRoles(h, was) {
		above := make([]string, len(h.columns))
		for i := range above {
			if was != nil && h.roleAt(i) == radio && was.roleAt(i) == radio && row.title.Radio == r.last.title.Radio {
				above[i] = r.above[i]
			}
		}
		r.above = above
	}
	if h != was {
		r.limits, r.strays = make([]lastLimit, len(h.groups)), map[int]Scope{}
		if was == nil || !sameRoles(h, was) {
			r.tolerances, r.duties = map[int]*float64{}, map[int]lastDuty{}
		}
	}
	r.last = row
}

func sameRoles(a, b *header) bool {
	return slices.EqualFunc(a.columns, b.columns, func(a, b column) bool { return a.role == b.role })
}

func (r *rowReader) read(row row) error {
	r.enter(row)
	h := row.header
	if err := cmp.Or(row.CheckWidth(len(h.columns)), r.checkUnread(row)); err != nil {
		return err
	}
	row, own := r.cutLabel(row)
	subject, err := r.subject(row)
	if err != nil || frameAverage.MatchString(subject.Mode) || table.IsTotal(subject.Antenna) || own.frame {
		return err
	}
	if err := r.checkTitle(row, subject.Scope); err != nil {
		return err
	}
	if own.role != unknown {
		return r.readLabelled(row, own, subject)
	}
	hasPower := slices.ContainsFunc(h.columns, func(c column) bool { return c.role == conducted && !table.IsBlank(row.Cell(c.index)) })
	for n, g := range h.groups {
		e, err := r.entryOf(row, g, subject)
		if err != nil {
			return err
		}
		r.carryLimit(row, n, &e)
		if isWorthKeeping(row, g, e, hasPower) {
			r.entries = append(r.entries, e)
		}
	}
	return nil
}

// checkTitle refuses two titles that are not understood and divide the rows of one subject.
func (r *rowReader) checkTitle(row row, subject Scope) error {
	if row.unknownTitle == "" {
		return nil
	}
	earlier := cmp.Or(r.titles[subject], row.unknownTitle)
	r.titles[subject] = row.unknownTitle
	if earlier != row.unknownTitle {
		return fmt.Errorf("the titles %q and %q divide these rows, and are not understood; "+
			"use names from power_states or device.antennas, or start those rows with #", earlier, row.unknownTitle)
	}
	return nil
}

// checkUnread refuses to pass over a column that could change the meaning of the others.
func (r *rowReader) checkUnread(row row) error {
	for i := range row.header.columns {
		c, cell := &row.header.columns[i], row.Cell(i)
		if c.err != nil && isFigure(cell) && c.role != ignored {
			return fmt.Errorf("%s: %w", c, c.err)
		}
		if c.role == ignored && isFigure(cell) && saysDuty.MatchString(c.text) && len(row.header.of(duty)) == 0 {
			return fmt.Errorf(`%s: a factor is not read; give a column "duty cycle (%%)", or head this one "remark"`, c)
		}
		if c.role != unknown || table.IsBlank(cell) || isFigure(cell) {
			continue
		}
		scope, _ := r.scope(cell)
		scope.Radio, scope.Mode = "", ""
		if earlier, seen := r.strays[i]; scope != (Scope{}) && seen && earlier != scope {
			return fmt.Errorf(`%s: it seems to name antennas or states; head it "antenna" or "state", or else "remark"`, c)
		} else if scope != (Scope{}) {
			r.strays[i] = scope
		}
	}
	return nil
}

func (r *rowReader) entryOf(row row, g group, e Entry) (Entry, error) {
	if len(row.header.groups) > 1 {
		e.Place += ": " + g.columns[0].String()
	}
	e.Radio, e.Antenna, e.State = cmp.Or(g.scope.Radio, e.Radio), cmp.Or(g.scope.Antenna, e.Antenna), cmp.Or(g.scope.State, e.State)
	if g.scope.Mode != "" {
		e.Mode, e.Spread = join(e.Mode, g.scope.Mode), true
	}
	e.setCarrier(g.carrier)
	var values [duty + 1]*float64
	for _, c := range g.columns {
		cell := row.Cell(c.index)
		if last := r.duties[c.index]; cell == "" && last.radio == e.Radio {
			e.AboveDuty = cmp.Or(last.duty, e.AboveDuty)
		}
		if table.IsBlank(cell) || c.role == conducted && !r.Conducted || c.role.isTuneUp() && !r.TuneUp {
			continue
		}
		value, err := r.parse(c, cell)
		if earlier := values[c.role]; err == nil && earlier != nil {
			err = kinds[c.role].CheckSame(*earlier, value)
		}
		if err != nil {
			return e, fmt.Errorf("%s: %w", c, err)
		}
		values[c.role] = cmp.Or(values[c.role], &value)
		switch c.role {
		case tolerance:
			r.tolerances[c.index] = &value
		case duty:
			r.duties[c.index] = lastDuty{e.Radio, &value}
		}
	}
	var err error
	e.ConductedDBm, e.DutyCycle = values[conducted], values[duty]
	toleranceDB := *cmp.Or(values[tolerance], new(0.0))
	if values[target] != nil && values[tolerance] == nil && values[limit] == nil {
		if toleranceDB, err = r.impliedTolerance(row, g, *values[target]); err != nil {
			return e, err
		}
	}
	e.TuneUpDBm, err = TuneUpOf(values[limit], values[target], toleranceDB)
	// Half of the slots, the most that GSM uses, put the frame average 3 dB under the burst.
	const frameMarginDB = 1.5
	switch {
	case err != nil:
		return e, err
	case e.TuneUpDBm == nil && values[tolerance] != nil && e.ConductedDBm == nil:
		return e, errors.New(`the row has no tune-up limit; give it in a column "tune-up (dBm)", as 9.5 or 9 ± 0.5`)
	case row.header.hasFrame && e.TuneUpDBm != nil && e.ConductedDBm != nil && *e.ConductedDBm > *e.TuneUpDBm+frameMarginDB:
		return e, fmt.Errorf("the tune-up limit of %.4g dBm seems to be a frame average; give that of the burst power", *e.TuneUpDBm)
	}
	return e, nil
}

var (
	ratio    = regexp.MustCompile(`^1 ?[:/] ?(\d+(?:[.,]\d+)?)$`)
	footnote = regexp.MustCompile(`\s*\*+$`)
)

func (r *rowReader) parse(c *column, cell string) (float64, error) {
	if strings.HasSuffix(cell, "*") {
		cell = footnote.ReplaceAllString(cell, "")
	}
	if c.role != duty {
		return r.style.Parse(kinds[c.role], c.unit, cell)
	}
	if m := ratio.FindStringSubmatch(cell); m != nil {
		crest, err := strconv.ParseFloat(strings.ReplaceAll(m[1], ",", "."), 64)
		return 1 / max(1, crest), err
	}
	// Only a percentage can be this large: no duty factor is.
	const maxFactor = 10
	if value, err := r.style.Parse(table.Column{Quantity: quantity.Number}, "", cell); err == nil && value > maxFactor {
		return r.style.Parse(dutyColumn, "%", cell)
	}
	return r.style.Parse(dutyColumn, c.unit, cell)
}

// variant is what sets apart the modes that reports print under one merged tune-up limit.
var variant = regexp.MustCompile(`(?i)\d+@\d+|\d+ ?RB.*|sub-? ?test\W*\d|MCS ?\d+|[\d.]+ ?Mbps`)

// carryLimit offers an entry with an empty cell the limit of the row above, if that is about the same but for a variant of the mode.
func (r *rowReader) carryLimit(row row, n int, e *Entry) {
	if !r.TuneUp {
		return
	}
	isEmpty := !slices.ContainsFunc(row.header.groups[n].columns, func(c *column) bool { return c.role.isTuneUp() && row.Cell(c.index) != "" })
	last := &r.limits[n]
	if !isEmpty || last.dBm == nil {
		*last = lastLimit{e.Scope, e.TuneUpDBm}
		return
	}
	was, now := last.about, e.Scope
	was.Mode, now.Mode = variant.ReplaceAllString(was.Mode, ""), variant.ReplaceAllString(now.Mode, "")
	if was != now {
		last.dBm = nil
	}
	e.AboveDBm = last.dBm
}

// isWorthKeeping drops what stands for a channel, an antenna or a mode that is not in use. hasPower is set if the row has any.
func isWorthKeeping(row row, g group, e Entry, hasPower bool) bool {
	var lead, ownLimit, notRequired bool
	for _, c := range g.columns {
		cell := row.Cell(c.index)
		lead = lead || c.role == conducted && !table.IsBlank(cell)
		notRequired = notRequired || c.role == conducted && table.IsNotRequired(cell)
		ownLimit = ownLimit || c.role.isTuneUp() && !table.IsBlank(cell) && c.scope == g.scope && c.carrier == g.carrier
	}
	switch {
	case g.carrier.place != "" && !g.carrier.isKnown():
		return e.TuneUpDBm != nil && !g.has(conducted)
	case lead || ownLimit:
		return true
	case hasPower:
		return notRequired && g.carrier == carrier{}
	}
	return e.TuneUpDBm != nil || e.HasChannel() && (notRequired || !g.hasTuneUp() && len(row.header.groups) == 1 || e.AboveDBm != nil)
}
