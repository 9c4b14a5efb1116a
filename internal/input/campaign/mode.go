package campaign

import (
	"cmp"
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
)

func (r *Radio) baseModulation() exposure.Modulation {
	has := func(modulation exposure.Modulation) bool {
		return slices.ContainsFunc(r.Modes, func(m Mode) bool { return m.Modulation == modulation })
	}
	if r.BaseModulation == "" && has(exposure.BPSK) && !has(exposure.QPSK) {
		return exposure.BPSK
	}
	return r.BaseModulation
}

// blocks counts the resource blocks of the setting's channel, or returns 0 if that is not known.
func (s *Setting) blocks(n numbering) int {
	if s.Mode.SpacingKHz != 0 {
		return s.Technology.ResourceBlocks(s.BandwidthMHz, s.Mode.SpacingKHz)
	}
	narrow, wide := s.Technology.ResourceBlocks(s.BandwidthMHz, 15), s.Technology.ResourceBlocks(s.BandwidthMHz, 30)
	if isTDD := len(n.bands) > 0 && n.bands[0].TDD; narrow == 0 || isTDD && s.Mode.RBSize+s.Mode.RBOffset <= wide {
		return wide
	}
	return narrow
}

// allocate gives the mode the allocation of its resource blocks.
func (s *Setting) allocate(n numbering, l *problem.List) {
	m := &s.Mode
	if m.Modulation != "" && n.technology.Allocations != nil && s.BandwidthMHz == 0 {
		l.Add("bandwidth_mhz", "missing; the steps of LTE and NR start from the widest bandwidth")
		return
	}
	switch all := s.blocks(n); {
	case m.RBSize == 0 || m.Aggregation != "" || n.technology.Allocations == nil:
	case all == 0:
		l.Add("bandwidth_mhz", "%s has no channel of %g MHz; correct it, or give allocation in place of rb_size", s.Technology, s.BandwidthMHz)
	case m.RBSize < 0 || m.RBOffset < 0 || m.RBSize+m.RBOffset > all:
		l.Add("rb_size", "%d blocks from offset %d do not fit the %d of a %g MHz channel; correct them",
			m.RBSize, m.RBOffset, all, s.BandwidthMHz)
	case m.Modulation != "":
		m.Allocation = cmp.Or(m.Allocation, exposure.AllocationOf(m.RBSize, all))
	}
}

// noteEdgeBlocks warns of an NR allocation that is listed only at the channel's edge, where the device may cut its power.
func noteEdgeBlocks(settings []Setting, n numbering) {
	for _, allocation := range []exposure.Allocation{exposure.OneRB, exposure.HalfRB} {
		isBase := func(s Setting) bool {
			return s.Technology == exposure.NR && s.Mode.Allocation == allocation && s.Mode.Modulation == cmp.Or(s.BaseModulation, exposure.QPSK)
		}
		if i := slices.IndexFunc(settings, isBase); i >= 0 && !slices.ContainsFunc(settings, func(s Setting) bool {
			return isBase(s) && (s.Mode.RBSize == 0 || exposure.IsInner(s.Mode.RBSize, s.Mode.RBOffset, s.blocks(n)))
		}) {
			settings[i].Notices = []string{"these are not inner resource blocks, so NR may send them below full power; add a mode with inner ones"}
		}
	}
}

func (r *Radio) validateMode(m *Mode, l *problem.List) {
	optionalPower(l, "tune_up_dbm", m.TuneUpDBm)
	traits := r.Technology.Traits()
	hasBlocks := traits.Allocations != nil
	if m.Modulation != "" && traits.Modulations == nil {
		l.Add("modulation", "it is for wifi, lte and nr only; remove the key")
	} else if m.Modulation != "" {
		oneOf(l, "modulation", m.Modulation, traits.Modulations...)
	}
	switch {
	case m.Modulation == "" || !hasBlocks:
		l.Require(m.Allocation == "", "allocation", "it is for an lte or nr mode with a modulation; add that, or remove the key")
	case m.Allocation != "" || m.RBSize == 0 && m.Aggregation == "":
		oneOf(l, "allocation", m.Allocation, traits.Allocations...)
	}
	l.Require(hasBlocks || m.RBSize == 0 && m.RBOffset == 0, "rb_size", "it is for lte and nr only; remove the key")
	l.Require(m.SpacingKHz == 0 || r.Technology == exposure.NR && (m.SpacingKHz == 15 || m.SpacingKHz == 30), "scs_khz",
		"give 15 or 30, and only for nr")
	if m.Aggregation != "" {
		oneOf(l, "aggregation", m.Aggregation, exposure.Downlink, exposure.Uplink)
		l.Require(hasBlocks, "aggregation", "it is for lte and nr only; remove the key")
	}
	l.Require(m.PowerClass == 0 || hasBlocks && (m.PowerClass == 2 || m.PowerClass == 3), "power_class",
		"give 2 or 3, and only for lte and nr")
	if m.Secondary && (!traits.HasSecondary || m == &r.Modes[0]) {
		l.Add("secondary", "it is for the modes of wcdma after the first; remove the key")
	}
}
