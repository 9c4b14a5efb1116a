package plan

import (
	"cmp"

	"sard/internal/input/campaign"
)

// alikeTo lists the positions of other exposure conditions that have the same set-up. Listed positions may differ
// in ways that only their names say, so one with no face, or with a double in its own condition, is like no other.
func alikeTo(s *position, all []*position) (alike []*position) {
	seen := map[campaign.Exposure]bool{}
	for _, o := range all {
		setup := o.Placement
		setup.Position = s.Position
		if setup != s.Placement {
			continue
		}
		if s.Face == "" || seen[o.exposure] {
			return nil
		}
		seen[o.exposure] = true
		if o != s {
			alike = append(alike, o)
		}
	}
	return alike
}

// borrow gives each test that has no scan of its own the valid one of a test with the same set-up.
func (s *series) borrow() {
	for _, r := range s.extras {
		r.scan, r.voided = r.own, cause{}
	}
	for i, r := range s.rows {
		r.scan, r.lender, r.voided = r.own, nil, cause{}
		for _, place := range s.position.alike {
			if twin := s.family.seriesAt[place]; twin != nil && r.scan == nil && hasValues(twin.rows[i].own) {
				r.scan, r.lender = twin.rows[i].own, twin.rows[i]
			}
		}
	}
}

// scanned is the row under whose name the scan was made.
func (r *row) scanned() *row { return cmp.Or(r.lender, r) }
