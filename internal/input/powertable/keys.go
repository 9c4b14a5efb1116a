package powertable

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/table"
)

// keyCells returns a row's cells of the keys. An empty one continues the row above where it looks merged: if no key
// to its left is given. The radio always continues.
func (r *rowReader) keyCells(row row) ([]string, error) {
	h := row.header
	cells := make([]string, len(h.columns))
	var hasRadio, newRadio, hasBlocks, hasChannel bool
	lastKey := -1
	for i, c := range h.columns {
		if !c.role.isKey() || row.Cell(i) == "" {
			continue
		}
		cells[i], lastKey = oneLine(row.Cell(i)), i
		hasRadio, newRadio = hasRadio || c.role == radio, newRadio || c.role == radio && cells[i] != r.above[i]
		hasBlocks = hasBlocks || c.role == rbSize && !table.IsDash(cells[i])
		hasChannel = hasChannel || c.role == channel || c.role == frequency
	}
	var keyGiven, subjectGiven bool
	for i, c := range h.columns {
		if cells[i] != "" && (c.role != radio || !table.IsDash(cells[i])) {
			keyGiven, subjectGiven = true, subjectGiven || c.role != channel && c.role != frequency
			continue
		}
		continues := false
		switch {
		case c.role == radio, c.role == technology && !keyGiven:
			continues = true
		case c.role == antenna || c.role == state:
			continues = !keyGiven
			if continues && hasRadio && !table.IsDash(r.above[i]) && !IsAll(r.above[i]) {
				return nil, fmt.Errorf("%s: the empty cell could continue %q above or stand for all; repeat that, or write \"all\"",
					&h.columns[i], r.above[i])
			}
		case c.role.isMode():
			// Resource blocks mean nothing without their bandwidth and modulation.
			continues = !subjectGiven && (!hasRadio || i < lastKey && !newRadio) || hasBlocks && !newRadio && c.role < rbSize && c.role != mode
		case c.role == channel || c.role == frequency:
			continues = !keyGiven && !hasChannel && i < lastKey
		}
		if continues {
			cells[i] = r.above[i]
		}
	}
	r.above = cells
	return cells, nil
}

var all = regexp.MustCompile(`(?i)^(all|any|every|none|default|normal|full|max|maximum)( (states?|antennas?|power|tune-?up))?$`)

// IsAll reports whether a cell for an antenna or a state stands for all that have no row of their own.
func IsAll(cell string) bool { return all.MatchString(cell) }

// subject reads what a row is about.
func (r *rowReader) subject(row row) (e Entry, err error) {
	cells, err := r.keyCells(row)
	if err != nil {
		return e, err
	}
	e = Entry{Place: row.place, Scope: row.title}
	var parts []string
	var size, offset string
	var at carrier
	for i, cell := range cells {
		c := &row.header.columns[i]
		if table.IsDash(cell) {
			continue
		}
		switch c.role {
		case radio:
			e.Radio, e.Band = cell, join(row.title.Radio, e.Band)
		case technology:
			e.Band = join(e.Band, cell)
		case antenna:
			e.Antenna = cell
		case state:
			e.State = cell
		case rbSize:
			size = plainNumber(cell)
		case rbOffset:
			offset = plainNumber(cell)
		case channel, frequency:
			if err := r.readCarrier(&at, c, cell); err != nil {
				return e, fmt.Errorf("%s: %w", c, err)
			}
		case bandAndWidth:
			band, width, _ := strings.Cut(cell, "/")
			e.Radio, e.Band, parts = strings.TrimSpace(band), row.title.Radio, append(parts, partOf(bandwidth, "", strings.TrimSpace(width)))
		case modePart:
			if part := partOf(c.role, c.text, cell); isFigure(part) && strings.ContainsAny(part, ".,") && c.unnamed {
				return e, fmt.Errorf("%s: %s looks like a power, and the header does not say of what; name its channel there", c, cell)
			}
			parts = append(parts, partOf(c.role, c.text, cell))
		case mode:
			e.ModeCell = cell
			fallthrough
		default:
			parts = append(parts, partOf(c.role, c.text, cell))
		}
	}
	parts = slices.DeleteFunc(append(parts, blocks(size, offset)), func(part string) bool { return part == "" })
	e.Mode, e.Spread = join(e.Mode, join(parts...)), len(parts) > 1
	if e.Radio == "" {
		e.Radio, e.Band = e.Band, ""
	}
	if at.place != "" && !at.isKnown() {
		return e, fmt.Errorf("%q is not a channel; give its number, or its frequency in a column \"frequency (MHz)\"", at.place)
	}
	e.setCarrier(at)
	return e, nil
}

func (e *Entry) setCarrier(c carrier) {
	if c.hasNumber {
		e.Channel = &c.number
	}
	e.FreqMHz = cmp.Or(c.freqMHz, e.FreqMHz)
}

func (r *rowReader) readCarrier(at *carrier, c *column, cell string) error {
	if IsAll(cell) || table.IsNotRequired(cell) {
		return nil
	}
	kind := frequencyColumn
	if c.role == channel {
		kind = channelColumn
	}
	value, err := r.style.Parse(kind, c.unit, cell)
	switch {
	case err != nil && !isFigure(cell) && at.read(cell, c.unit, c.role == frequency) && (at.isKnown() || at.place != ""):
		return nil
	case err != nil:
		return err
	case c.role == frequency && at.freqMHz != 0:
		return kind.CheckSame(at.freqMHz, value)
	case c.role == frequency:
		at.freqMHz = value
	case value != math.Trunc(value) || math.Abs(value) > math.MaxInt32:
		return fmt.Errorf("%g is not a channel number; put frequencies in a column \"frequency (MHz)\"", value)
	case at.hasNumber && at.number != int(value):
		return errors.New("another column gives a different channel; remove or rename one of them")
	default:
		at.number, at.hasNumber = int(value), true
	}
	return nil
}

var release = regexp.MustCompile(`(?i)^3GPP Rel(ease|\.)? ?\d+$`)

// partOf words a cell as part of a mode's name. A bare number needs the word of its header.
func partOf(r role, header, cell string) string {
	if release.MatchString(cell) {
		return ""
	}
	if r == bandwidth || r == spacing {
		cell = strings.ReplaceAll(cell, ",", ".")
	}
	if cell = plainNumber(cell); !isFigure(cell) {
		return cell
	}
	switch name := strings.ToLower(header); {
	case r == bandwidth && strings.Contains(name, "khz"), r == spacing:
		return cell + "kHz"
	case r == bandwidth:
		return cell + "M"
	case r == slots && cell == "1":
		return "1 slot"
	case r == slots:
		return cell + " slots"
	case r == powerClass:
		return "PC" + cell
	case strings.Contains(name, "mbps"):
		return cell + " Mbps"
	case strings.Contains(name, "mcs"):
		return "MCS" + cell
	case strings.Contains(name, "sub"):
		return "subtest " + cell
	}
	return cell
}

// blocks words resource blocks as 50@25, or as 50RB where the offset is no number.
func blocks(size, offset string) string {
	switch {
	case isFigure(size) && isFigure(offset):
		return size + "@" + offset
	case isFigure(size):
		return join(size+"RB", offset)
	}
	return join(size, offset)
}
