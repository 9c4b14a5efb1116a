package powertable

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sard/internal/base/table"
)

// scanner sorts the lines of a sheet into titles, headers and rows of figures.
type scanner struct {
	*vocabulary
	sheet *table.Sheet
	rows  []row

	titles titles
	// header is the one in force, and unusable the last that named no column of powers.
	header, unusable *header
	// namesScope is set if the sheet's own name is that of a radio, an antenna or a state.
	namesScope bool
}

// row is a line of figures, with all that stands above it.
type row struct {
	table.Line
	place  string
	header *header
	title  Scope
	// unknownTitle is one above it that was not understood.
	unknownTitle string
	// toleranceDB is one that a title states.
	toleranceDB *float64
}

func (r row) String() string { return r.place }

func (s *scanner) scan() error {
	if _, name, ok := strings.Cut(strings.TrimSuffix(s.sheet.Name, "]"), "["); ok && strings.HasSuffix(s.sheet.Name, "]") {
		s.titles.add(s.vocabulary, s.sheet.Name, name)
		s.namesScope = s.titles.scope != Scope{}
	}
	// Numerical tools write their header as a comment.
	lines := slices.DeleteFunc(s.sheet.Lines, func(l table.Line) bool { return l.IsComment() && (l.IsLone() || !s.hasOnlyNames(l)) })
	for len(lines) > 0 {
		l, count := lines[0], s.headerLength(lines)
		switch {
		case count > 0:
			if err := s.takeHeader(lines[:count]); err != nil {
				return err
			}
		case s.header == nil || s.isTitle(l):
			s.addTitle(l)
		case s.titles.err != nil:
			return s.titles.err
		default:
			s.addRow(l)
		}
		lines = lines[max(1, count):]
	}
	return nil
}

// addRow passes over sums, frame averages, and a block that holds only what the other file is for.
func (s *scanner) addRow(l table.Line) {
	s.titles.used = true
	isFrame := s.titles.frame && !s.header.saysBurst
	if !isFrame && !table.IsTotal(l.Cells[l.First()]) && s.header.gives(s.Options) {
		s.rows = append(s.rows, row{l, s.sheet.Place(l), s.header, s.titles.scope, s.titles.unknown, s.titles.toleranceDB})
	}
}

func (s *scanner) addTitle(l table.Line) {
	s.titles.add(s.vocabulary, s.sheet.Place(l), join(l.Cells...))
}

func (s *scanner) hasOnlyNames(l table.Line) bool {
	return s.label(l.Cells[l.First()]).exact && s.label(l.Cells[len(l.Cells)-1]).role != unknown
}

// isTitle tells a title from a row whose figures are all missing.
func (s *scanner) isTitle(l table.Line) bool {
	if hasFigure(l) {
		return false
	}
	if l.IsLone() {
		return true
	}
	outside := false
	for i, cell := range l.Cells {
		switch role := s.header.roleAt(i); {
		case cell == "" || role.isKey():
		case role.isValue() && (table.IsBlank(cell) || !s.isKnown(cell) || slices.ContainsFunc(l.Cells[:i], isChannelText)):
			return false
		default:
			outside = true
		}
	}
	return outside
}

// isKnown tells a word of a title or a header from a figure that was mistyped.
func (s *scanner) isKnown(cell string) bool {
	scope, err := s.scope(cell)
	return scope != Scope{} || err != nil || s.label(cell).role != unknown
}

// headerLength counts the lines of a header that starts with the first, or returns 0.
func (s *scanner) headerLength(lines []table.Line) int {
	const maxSpanningLines, maxLines = 3, 10
	start := 0
	for ; !s.namesColumns(lines[start]) && !s.listsChannels(lines[start]); start++ {
		if start == maxSpanningLines || start+1 == len(lines) || !s.canSpan(lines[start], lines[start+1]) {
			return 0
		}
	}
	end := start + 1
	for end < min(len(lines), maxLines) && s.continues(lines[:end], lines[end]) {
		end++
	}
	return end
}

// namesColumns reports whether a line names columns, or labels a row of channels.
func (s *scanner) namesColumns(l table.Line) bool {
	keys, values, others := 0, 0, 0
	for i, cell := range l.Cells {
		switch label := s.label(cell); {
		case cell == "" || i > 0 && cell == l.Cells[i-1]:
		case label.role.isKey() && label.exact:
			keys++
		case label.role.isValue() || label.role == frequency:
			values++
		default:
			others++
		}
	}
	switch {
	case keys+values == 0 || l.IsLone():
		return false
	case s.axisOf(l) >= 0:
		return true
	case hasFigure(l): // channel numbers among the names
		isPower := func(cell string) bool { return isFigure(cell) && !isChannelText(cell) }
		return keys > 0 && keys+values+others > 2 && !slices.ContainsFunc(l.Cells, isPower) && s.label(l.Cells[l.First()]).exact
	case keys == 1 && values == 0 && others == 1: // "Antenna, Main" is a title, unless the second cell heads a column further right
		return l.Cell(l.First()+1) == "" || s.label(l.Cells[l.First()]).role == radio
	}
	return keys > 0 || s.header == nil || !slices.ContainsFunc(l.Cells, func(c string) bool { return c != "" && table.IsBlank(c) })
}

// listsChannels recognises a row with no label that gives the columns new channels: its numbers are too high for powers.
func (s *scanner) listsChannels(l table.Line) bool {
	const maxDBm = 100
	if s.header == nil || l.IsLone() {
		return false
	}
	for i, cell := range l.Cells {
		if cell == "" {
			continue
		}
		var at carrier
		if i >= len(s.header.columns) || !s.header.columns[i].carrier.isKnown() || !strings.EqualFold(s.header.columns[i].unit, "dBm") ||
			!at.read(cell, "MHz", false) || max(float64(at.number), at.freqMHz) <= maxDBm {
			return false
		}
	}
	return true
}

// axisOf returns the cell that labels a row of channels or frequencies, or -1.
func (v *vocabulary) axisOf(l table.Line) int {
	first := slices.IndexFunc(l.Cells, isFigure)
	if first < 0 {
		first = slices.IndexFunc(l.Cells, func(cell string) bool { return strings.ContainsAny(cell, "0123456789") && isChannelText(cell) })
	}
	for i := first - 1; i >= 0; i-- {
		if cell := l.Cells[i]; !table.IsDash(cell) {
			label := v.label(cell)
			if label.role == channel || label.role == frequency || label.role == ignored && downlink.MatchString(cell) {
				return i
			}
			return -1
		}
	}
	return -1
}

// canSpan reports whether a line with no names could stand over groups of columns, as "DSI 1, , DSI 2" does.
func (s *scanner) canSpan(l, next table.Line) bool {
	if hasFigure(l) || slices.ContainsFunc(l.Cells, table.IsNotRequired) || s.header != nil && !s.isTitle(l) {
		return false
	}
	below := s.label(next.Cell(l.First())).role
	return !l.IsLone() && len(l.Cells) > 2 || l.First() > next.First() && !below.isKey() && below != ignored
}

// continues reports whether a line belongs to the header above it.
func (s *scanner) continues(above []table.Line, l table.Line) bool {
	if s.axisOf(l) >= 0 || s.namesColumns(l) || s.listsChannels(l) {
		return true
	}
	if hasFigure(l) && s.label(l.Cells[l.First()]).role.isValue() {
		return false
	}
	own := 0
	for i, cell := range l.Cells {
		if table.IsDash(cell) || slices.ContainsFunc(above, func(a table.Line) bool { return a.Cell(i) == cell }) {
			continue
		}
		own++
		var over label
		for _, a := range above {
			if a.Cell(i) != "" {
				over = s.label(a.Cell(i))
			}
		}
		// A channel's number stands under "Channel" or "Frequency" only if that spans several columns.
		spans := !slices.ContainsFunc(above, func(a table.Line) bool { return a.Cell(i+1) != "" && a.Cell(i+1) != a.Cell(i) }) &&
			l.Cell(i+1) != "" || i > 0 && isChannelText(l.Cells[i-1])
		isUnit := !strings.ContainsAny(cell, "0123456789") && unitIn(cell, over.role) != ""
		switch {
		case isUnit || s.label(cell).exact:
		case table.IsNotRequired(cell), i == above[0].First() || i == above[len(above)-1].First() && over.role.isKey() && !spans:
			return false
		case over.role.isKey() && over.exact && !spans, over.role.isTuneUp() && isFigure(cell) && !spans:
			return false
		case isFigure(cell) && !isChannelText(cell):
			return false
		case isFigure(cell) && len(cell) < len("100") && slices.ContainsFunc(above, func(a table.Line) bool { return isFigure(a.Cell(i)) }):
			// Only a frequency stands under a channel's number.
			return false
		}
	}
	return own > 0 && (!l.IsLone() || !isFigure(l.Cells[l.First()]) && unitIn(l.Cells[l.First()], conducted) != "")
}

func (s *scanner) takeHeader(lines []table.Line) error {
	// The rows of channels change with the bandwidth, and the names above them stay.
	fresh := lines
	namesMode := slices.ContainsFunc(lines[0].Cells, func(cell string) bool { return s.label(cell).role.isMode() })
	if s.header != nil && (s.axisOf(lines[0]) >= 0 && !namesMode || s.listsChannels(lines[0])) {
		lines = slices.Concat(s.header.names, lines)
	}
	h, texts := s.readHeader(lines, len(lines)-len(fresh))
	for _, text := range texts {
		s.titles.add(s.vocabulary, s.sheet.Place(fresh[0]), text)
	}
	h.place = s.sheet.Place(fresh[0])
	h.arrange(s.Options, s.titles)
	switch {
	case h.hasPowers:
		s.header = h
	case s.header == nil:
		s.unusable = h
	case slices.ContainsFunc(fresh, func(l table.Line) bool { return s.label(l.Cells[l.First()]).exact }):
		return h.lacks(s.Options)
	}
	return nil
}

func (s *scanner) whyEmpty() error {
	switch h := s.header; {
	case h != nil && s.titles.frame && !h.saysBurst || h != nil && h.hasFrame && !h.gives(s.Options):
		return fmt.Errorf("%s: the powers are averaged over the frame; give the burst power, in a column \"burst power (dBm)\"", h.place)
	case h != nil && h.gives(s.Options):
		return fmt.Errorf("%s: there are no rows under this header", h.place)
	case h != nil:
		return h.lacks(s.Options)
	case s.unusable != nil:
		return s.unusable.lacks(s.Options)
	}
	return errors.New(s.sheet.Name + ":1: no header was found; the first row should name the columns, as in: radio, mode, channel, " +
		wanted(s.Options))
}

func (h *header) lacks(o Options) error {
	return fmt.Errorf("%s: the header lacks a column: add %s", h.place, wanted(o))
}

func wanted(o Options) string {
	if o.Conducted {
		return "conducted power (dBm)"
	}
	return "tune-up (dBm)"
}
