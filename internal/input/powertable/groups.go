package powertable

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// group is the columns that make one entry of a row: a conducted power, if there is one, and the others that hold for it.
type group struct {
	scope   Scope
	carrier carrier
	columns []*column
}

func (g group) has(r role) bool {
	return slices.ContainsFunc(g.columns, func(c *column) bool { return c.role == r })
}

func (g group) hasTuneUp() bool { return g.has(limit) || g.has(target) }

// gives reports whether any column holds what is wanted.
func (h *header) gives(o Options) bool {
	return slices.ContainsFunc(h.groups, func(g group) bool { return o.Conducted && g.has(conducted) || o.TuneUp && g.hasTuneUp() })
}

func (h *header) where(keep func(*column) bool) (columns []*column) {
	for i := range h.columns {
		if keep(&h.columns[i]) {
			columns = append(columns, &h.columns[i])
		}
	}
	return columns
}

func (h *header) of(r role) []*column { return h.where(func(c *column) bool { return c.role == r }) }

// arrange settles what depends on the header as a whole, and forms the groups.
func (h *header) arrange(o Options, t titles) {
	h.settleLimits(o, t)
	h.settleKeys()
	h.settleUnits(t.unit)
	h.findUnplaced(o)
	h.pairLimits()
	for _, c := range h.where(func(c *column) bool { return c.role.isValue() }) {
		h.hasPowers = h.hasPowers || c.role == conducted || c.role == limit || c.role == target
		h.hasFrame, h.saysBurst = h.hasFrame || c.frame, h.saysBurst || c.burst
		if c.frame {
			c.role = ignored
		}
	}
	h.dropOutranked()
	for _, r := range []role{conducted, limit, target} {
		for _, c := range h.of(r) {
			if !slices.ContainsFunc(h.groups, func(g group) bool { return slices.Contains(g.columns, c) }) {
				h.groups = append(h.groups, h.groupOf(c))
			}
		}
	}
}

// settleLimits finds the tune-up limits that are not called so.
func (h *header) settleLimits(o Options, t titles) {
	hasTarget, hasLimit := len(h.of(target)) > 0, len(h.of(limit)) > 0
	onlyLimits := !hasTarget && !hasLimit && (t.tuneUp || !o.Conducted && !t.measured)
	for i := range h.columns {
		switch c := &h.columns[i]; {
		case c.role == target && c.unit == "" && unitIn(c.text, tolerance) != "" && len(h.of(target)) > 1 && saysTolerance.MatchString(c.text):
			c.role, c.unit = tolerance, "dB"
		case c.role == bound && (c.rank == byName && !hasLimit || !hasTarget && !hasLimit && o.TuneUp && (onlyLimits || c.scope != Scope{})):
			c.role = limit
		case c.role == bound:
			c.role = ignored
		case c.role != conducted || !onlyLimits:
		case c.unnamed, o.TuneUp && (t.tuneUp && !saysMeasured.MatchString(c.text) || strings.Contains(strings.ToLower(c.text), "max")):
			c.role = target
		}
	}
}

// settleKeys finds the columns of the mode that have no name. In a table with a column for each channel, the labels of the
// rows of channels take their place.
func (h *header) settleKeys() {
	values := h.where(func(c *column) bool { return c.role.isValue() })
	byChannel := slices.ContainsFunc(values, func(c *column) bool { return c.carrier != carrier{} })
	for i := range h.columns {
		switch c := &h.columns[i]; {
		case c.role == rbOffset && c.rank == lastResort && len(h.of(rbSize)) == 0:
			c.role = ignored
		case !byChannel || i > values[0].index:
		case c.role == unknown, c.role == channel, c.role == frequency,
			c.role == radio && values[0].scope.Radio != "", c.role == antenna && values[0].scope.Antenna != "",
			c.role == state && values[0].scope.State != "":
			c.role, c.unnamed, c.err = modePart, true, nil
		}
	}
}

// settleUnits gives a column that has no unit the title's. One that is headed by its channel, antenna or state may also take
// the one unit of the other powers.
func (h *header) settleUnits(titleUnit string) {
	powers := h.where(func(c *column) bool { return c.role == conducted || c.role == limit || c.role == target })
	var units []string
	for _, c := range powers {
		if c.unit != "" && !slices.ContainsFunc(units, func(u string) bool { return strings.EqualFold(u, c.unit) }) {
			units = append(units, c.unit)
		}
	}
	for _, c := range powers {
		if isOneOfMany := c.carrier != (carrier{}) || c.scope != (Scope{}); c.unit == "" && isOneOfMany && len(units) == 1 {
			c.unit = units[0]
		}
		if c.unit == "" && strings.ContainsAny(c.text, "([") && c.scope == (Scope{}) && c.carrier == (carrier{}) {
			c.rank = lastResort // the brackets hold some other unit
			continue
		}
		c.unit = cmp.Or(c.unit, titleUnit)
	}
}

// findUnplaced refuses a column of powers that stands among those of antennas, states or channels, and names none.
func (h *header) findUnplaced(o Options) {
	placed := h.where(func(c *column) bool { return c.unnamed && c.role.isValue() })
	if len(placed) == 0 {
		return
	}
	for i := range h.columns {
		c := &h.columns[i]
		isPower := unitIn(c.text, conducted) != "" || i > placed[0].index && c.text != "" && !strings.ContainsAny(c.text, "([%")
		isUnread := c.role == conducted && !o.Conducted && c.rank == byLooseWord && !saysMeasured.MatchString(c.text) && !c.frame
		if c.err == nil && isPower && (c.role == unknown || isUnread) {
			c.err = errors.New(`the header names none of the campaign's antennas or states, and no single channel; correct it, or head it "remark"`)
		}
	}
}

// pairLimits ties tune-up columns that look alike to the powers beside them, as in: burst, tune-up, frame average, tune-up.
func (h *header) pairLimits() {
	powers := h.of(conducted)
	for _, r := range []role{limit, target, tolerance, duty} {
		all := h.of(r)
		if len(all) == 1 {
			// A CSV file does not show where a merged cell ends. The only such column serves all the powers.
			if all[0].spanned {
				all[0].adopt(powers)
			}
			all[0].carrier = carrier{}
		}
		plain := slices.DeleteFunc(all, func(c *column) bool { return c.scope != Scope{} || c.carrier != carrier{} || c.frame || c.burst })
		if len(plain) < 2 || len(powers) < 2 {
			continue
		}
		limitsLead := plain[0].index < powers[0].index
		for n, c := range plain {
			// Its powers lie between it and the next such column on that side.
			from, to := -1, c.index
			switch {
			case limitsLead && n+1 < len(plain):
				from, to = c.index, plain[n+1].index
			case limitsLead:
				from, to = c.index, len(h.columns)
			case n > 0:
				from = plain[n-1].index
			}
			own := slices.DeleteFunc(slices.Clone(powers), func(p *column) bool { return p.index < from || p.index > to })
			if len(own) == 0 && n > 0 {
				own = plain[n-1 : n]
			}
			c.adopt(own)
		}
	}
}

// adopt gives a column all that some others have in common.
func (c *column) adopt(others []*column) {
	if len(others) == 0 {
		return
	}
	c.scope, c.carrier, c.frame = others[0].scope, others[0].carrier, others[0].frame
	for _, o := range others[1:] {
		c.scope = Scope{same(c.scope.Radio, o.scope.Radio), same(c.scope.Antenna, o.scope.Antenna),
			same(c.scope.State, o.scope.State), same(c.scope.Mode, o.scope.Mode)}
		c.carrier, c.frame = same(c.carrier, o.carrier), same(c.frame, o.frame)
	}
}

func same[T comparable](a, b T) (value T) {
	if a == b {
		return a
	}
	return value
}

// dropOutranked keeps the best named of the columns that hold the same thing.
func (h *header) dropOutranked() {
	columns := slices.Clone(h.columns)
	for i, c := range columns {
		if slices.ContainsFunc(columns, func(o column) bool {
			return o.role == c.role && o.rank < c.rank && o.scope == c.scope && o.carrier == c.carrier
		}) {
			switch {
			case c.role == radio:
				h.columns[i].role = technology
			case c.role == mode:
				h.columns[i].role = modePart
			case c.role.isValue() || c.role == frequency:
				h.columns[i].role = ignored
			}
		}
	}
}

// groupOf gives a column, of each other role, those that fit it most closely.
func (h *header) groupOf(lead *column) group {
	g := group{scope: lead.scope, carrier: lead.carrier}
	for r := lead.role; r <= duty; r++ {
		best := -1
		var chosen []*column
		for _, c := range h.of(r) {
			switch fit := c.fit(lead); {
			case fit < 0 || r == lead.role && (c.scope != lead.scope || c.carrier != lead.carrier):
			case fit > best:
				best, chosen = fit, []*column{c}
			case fit == best:
				chosen = append(chosen, c)
			}
		}
		g.columns = append(g.columns, chosen...)
	}
	return g
}

// fit counts what a column says of another's subject, or is -1 if it is about something else.
func (c *column) fit(lead *column) (count int) {
	for i, pair := range [][2]string{
		{c.scope.Radio, lead.scope.Radio}, {c.scope.Antenna, lead.scope.Antenna},
		{c.scope.State, lead.scope.State}, {c.scope.Mode, lead.scope.Mode},
	} {
		switch {
		case pair[0] == "":
		case pair[0] == pair[1], i == 3 && strings.HasPrefix(pair[1], pair[0]+" "): // "GPRS" fits "GPRS 2 slots"
			count++
		default:
			return -1
		}
	}
	switch {
	case c.carrier == carrier{}:
		return count
	case c.carrier == lead.carrier, !c.carrier.isKnown() && c.carrier.place == lead.carrier.place:
		return count + 1
	}
	return -1
}
