package plan

import (
	"fmt"
	"slices"
	"strings"

	"sard/internal/input/campaign"
)

// slot is a place in a combination, which any one of its radios may take.
type slot struct {
	name   string
	radios []*radio
}

func (p *Plan) slotsOf(set campaign.Combination) (slots []slot) {
	for _, name := range set.Radios {
		slots = append(slots, slot{name, p.membersOf(name)})
	}
	return slots
}

// slotOf names a slot that the campaign does not.
func slotOf(radios []*radio) slot {
	const maxNames = 3
	var names []string
	for _, r := range radios {
		names = append(names, r.Name)
	}
	if names = distinct(names); len(names) > maxNames {
		names = append(names[:maxNames-1], fmt.Sprintf("%d others", len(names)-maxNames+1))
	}
	return slot{strings.Join(names, " or "), radios}
}

func namesOf(slots []slot) (names []string) {
	for _, s := range slots {
		names = append(names, s.name)
	}
	return names
}

// only returns the slot with those of its radios that keep accepts.
func (s slot) only(keep func(*radio) bool) slot {
	s.radios = slices.DeleteFunc(slices.Clone(s.radios), func(r *radio) bool { return !keep(r) })
	return s
}

func (s slot) has(match func(*radio) bool) bool { return slices.ContainsFunc(s.radios, match) }

func isPortable(r *radio) bool { return len(r.families) > 0 }

// portableMW is the most power of its radios that are judged on SAR, averaged over time.
func (s slot) portableMW() (mW float64) {
	for _, r := range s.only(isPortable).radios {
		mW = max(mW, r.averageMW())
	}
	return mW
}

// withoutDoubles leaves out the slots that are empty, or whose only radio has an earlier one to itself.
func withoutDoubles(slots []slot) (kept []slot) {
	for _, s := range slots {
		if len(s.radios) > 1 || len(s.radios) == 1 && !slices.ContainsFunc(kept, func(o slot) bool { return slices.Equal(o.radios, s.radios) }) {
			kept = append(kept, s)
		}
	}
	return kept
}

// othersOf returns the slots but one.
func othersOf(slots []slot, i int) []slot { return slices.Concat(slots[:i], slots[i+1:]) }

func sameSlots(a, b []slot) bool {
	return slices.EqualFunc(a, b, func(a, b slot) bool { return slices.Equal(a.radios, b.radios) })
}
