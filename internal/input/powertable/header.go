package powertable

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/table"
)

// header is what one or more lines say of the columns under them.
type header struct {
	place string
	// names are its lines without their channels.
	names   []table.Line
	columns []column
	groups  []group
	// hasPowers is set if any column holds powers, and hasFrame if one is a frame average.
	hasPowers, hasFrame, saysBurst bool
}

type column struct {
	label
	index int
	// text is all that stands over it, for messages.
	text    string
	scope   Scope
	carrier carrier
	// unnamed is set where the header does not say what the column holds, but at most what that is about.
	unnamed      bool
	frame, burst bool
	// spanned is set if a cell to its left was taken to span it.
	spanned bool
	// err is about a header that was not understood. It counts once a figure stands under it.
	err error
}

func (c *column) String() string { return fmt.Sprintf("column %d (%s)", c.index+1, c.text) }

func (h *header) roleAt(i int) role {
	if i < len(h.columns) {
		return h.columns[i].role
	}
	return unknown
}

// heading is a cell of a header. axis is the label of its line, if that lists channels.
type heading struct {
	text string
	axis *label
	// old is set for a cell that an earlier header has passed on.
	old bool
	// spanning is set for a cell that is taken from the column to the left.
	spanning bool
}

var downlink = regexp.MustCompile(`(?i)^(rx|dl|downlink)`)

// readHeader also returns the texts that stand over the keys and name no column: they are titles.
// The first few lines may be old, passed on by the last header.
func (v *vocabulary) readHeader(lines []table.Line, old int) (h *header, titles []string) {
	const maxColumns = 1000
	h, first, width := &header{}, maxColumns, 0
	for _, l := range lines {
		first, width = min(first, l.First()), min(max(width, len(l.Cells)), maxColumns)
	}
	stacks := make([][]heading, width)
	for n, l := range lines {
		at := v.axisOf(l)
		var axis *label
		if at >= 0 {
			axis = new(v.label(l.Cells[at]))
			axis.unit = unitIn(l.Cells[at], frequency)
		} else if names := withoutChannels(l); names.First() >= 0 {
			h.names = append(h.names, names)
		}
		for i := range stacks {
			cell := heading{text: oneLine(l.Cell(i)), old: n < old}
			switch {
			case table.IsDash(cell.text), at >= 0 && l.Cell(i) == l.Cells[at], at >= 0 && axis.role == ignored && isFigure(cell.text):
				cell.text = ""
			case i > at:
				cell.axis = axis
			}
			stacks[i] = append(stacks[i], cell)
		}
	}
	v.spread(stacks)
	for i, stack := range stacks {
		c, texts := v.readColumn(stack, i == first)
		c.index = i
		h.columns = append(h.columns, c)
		if !slices.ContainsFunc(h.columns, func(c column) bool { return c.role.isValue() }) {
			titles = append(titles, texts...)
		}
	}
	return h, slices.Compact(titles)
}

func withoutChannels(l table.Line) table.Line {
	l.Cells = slices.Clone(l.Cells)
	for i, cell := range l.Cells {
		if strings.ContainsAny(cell, "0123456789") && isChannelText(cell) {
			l.Cells[i] = ""
		}
	}
	return l
}

// spread repeats a cell over the columns that it spans. A merged cell is saved in its first column only.
func (v *vocabulary) spread(stacks [][]heading) {
	lowest := func(stack []heading) (text string) {
		for _, cell := range stack {
			text = cmp.Or(cell.text, text)
		}
		return text
	}
	for i := 1; i < len(stacks); i++ {
		left, own := stacks[i-1], stacks[i]
		if r := v.label(lowest(left)).role; r.isKey() && r != channel && r != frequency {
			continue
		}
		for n := range own {
			if own[n].text != "" && (own[n].text != left[n].text) || lowest(own[n+1:]) == "" || lowest(left[n+1:]) == "" {
				break
			}
			if r := v.label(lowest(left)).role; !r.isKey() || v.label(left[n].text).role.isKey() {
				isEmpty := own[n].text == ""
				own[n] = left[n]
				own[n].spanning = isEmpty
			}
		}
	}
}

// readColumn goes by the lowest cell that names a column, and takes from the others what the column is about.
func (v *vocabulary) readColumn(stack []heading, isFirst bool) (c column, titles []string) {
	stack = slices.DeleteFunc(slices.Clone(stack), func(h heading) bool { return h.text == "" })
	stack = slices.CompactFunc(stack, func(a, b heading) bool { return a.text == b.text })
	var texts []string
	for _, cell := range stack {
		texts, c.spanned = append(texts, cell.text), c.spanned || cell.spanning
		if frame, burst := frameAverage.MatchString(cell.text), burstAverage.MatchString(cell.text); frame || burst {
			c.frame, c.burst = frame, !frame
		}
	}
	c.text = strings.Join(texts, " ")
	c.label = v.lowestLabel(texts)
	if c.role == ignored || len(texts) > 0 && table.IsTotal(texts[len(texts)-1]) {
		c.role = ignored
		return c, nil
	}
	about := c
	v.readScope(&about, stack)
	lowestIsKey := len(texts) > 0 && v.label(texts[len(texts)-1]).role.isKey() && !channelPlace.MatchString(texts[len(texts)-1])
	switch says := about.carrier != (carrier{}) || about.scope != (Scope{}); {
	case c.role.isValue() || c.role == bound:
		// "Full power" names a state, and not what is measured.
		about.unnamed = c.role == conducted && c.rank == byLooseWord && says
		return about, nil
	case says && !isFirst && !lowestIsKey && (c.role == unknown || !v.label(texts[len(texts)-1]).exact):
		about.label, about.unnamed = label{role: conducted, rank: byLooseWord, unit: unitIn(c.text, conducted)}, true
		return about, nil
	case c.role == unknown && !isFirst:
		c.err = about.err
	}
	for _, cell := range stack {
		if l := v.label(cell.text); !cell.old && !l.exact && l.role != frequency && (c.role.isKey() || isFirst) {
			titles = append(titles, cell.text)
		}
	}
	return c, titles
}

// lowestLabel gives a column its role and unit.
func (v *vocabulary) lowestLabel(texts []string) (l label) {
	lowest := ""
	for _, text := range slices.Backward(texts) {
		switch above := v.label(text); {
		case l.role == unknown:
			l, lowest = above, text
		case l.role == bound && above.role.isTuneUp():
			l.role, l.rank = limit, above.rank
		case l.role == conducted && above.role.isTuneUp() && !saysMeasured.MatchString(lowest):
			l.role, l.rank = above.role, above.rank
		case l.role == bound && above.role == conducted && l.rank == lastResort:
			l.role = ignored
		}
	}
	for _, text := range slices.Backward(texts) {
		l.unit = cmp.Or(l.unit, unitIn(text, l.role))
	}
	// "MHz" stands beside "CH", under either name.
	if n := len(texts); n > 1 && (l.role == channel || l.role == unknown) {
		if unit := unitIn(texts[n-1], frequency); unit == strings.Trim(texts[n-1], "()[]") {
			l.role, l.unit = frequency, unit
		}
	}
	return l
}

// readScope finds the channel, radio, antenna, state and mode that stand over a column.
func (v *vocabulary) readScope(c *column, stack []heading) {
	// over is the last cell that says what those under it list, as "Frequency (MHz)" or "DSI" does.
	var over label
	var overText string
	for _, cell := range stack {
		l, text := v.label(cell.text), cell.text
		if cell.axis != nil {
			over, text = *cell.axis, plainNumber(text)
		}
		switch {
		case l.exact && l.role.isKey():
			over, overText = l, text
			over.unit = unitIn(text, frequency)
			continue
		case l.exact:
			continue
		case over.role == antenna || over.role == state || over.role.isMode():
			if isFigure(text) || over.role == antenna && len(text) <= len("Main") {
				text = listed(over.role, overText, text)
			}
			if over.role.isMode() && !isChannelText(text) {
				c.scope.Mode = join(c.scope.Mode, text)
				continue
			}
		}
		isWidth := widthAlone.MatchString(text) && over.role != frequency
		if !isWidth && c.carrier.read(text, over.unit, over.role == frequency) && isChannelAlone(text) {
			continue
		}
		scope, err := v.scope(text)
		c.scope = Scope{cmp.Or(scope.Radio, c.scope.Radio), cmp.Or(scope.Antenna, c.scope.Antenna),
			cmp.Or(scope.State, c.scope.State), join(c.scope.Mode, scope.Mode)}
		c.err = cmp.Or(c.err, err)
		if l.role == frequency {
			over.unit = l.unit
		}
	}
	if c.err != nil {
		c.err = fmt.Errorf("the header is not understood: %w", c.err)
	} else if c.carrier.place != "" && !c.carrier.isKnown() && c.role != target && c.role != limit {
		c.err = errors.New(`the header does not say which channel this is; add a row "Channel" or "Frequency (MHz)" under it`)
	}
}

// No channel lies as low as a channel is wide.
var widthAlone = regexp.MustCompile(`(?i)^(\d{1,2}([.,]\d)?|1[06]0|320) ?MHz$`)

func isChannelAlone(text string) bool {
	rest := channelWords.ReplaceAllString(channelPlace.ReplaceAllString(text, ""), " $1")
	return channelPair.MatchString(rest) || !strings.ContainsFunc(rest, func(r rune) bool { return r > '@' || r >= '0' && r <= '9' })
}

// listed completes a bare cell, such as 2 under "DSI" or 11 under "Data rate (Mbps)".
func listed(r role, header, cell string) string {
	switch name := strings.ToLower(header); {
	case r == antenna:
		return "Ant " + cell
	case r == state && (strings.HasPrefix(name, "dsi") || strings.HasPrefix(name, "eci")):
		return header[:len("DSI")] + " " + cell
	case r == state:
		return "state " + cell
	}
	return partOf(r, header, cell)
}
