package plan

import (
	"fmt"
	"slices"
	"strings"

	"sard/internal/input/campaign"
)

// A state with while_on follows other radios, its triggers.

// triggersOf returns the radios whose transmission sets a state, or nil if it follows none.
func (p *Plan) triggersOf(state string) map[*radio]bool {
	s := p.campaign.State(state)
	if s == nil || len(s.WhileOn) == 0 {
		return nil
	}
	if p.triggers[state] == nil {
		p.triggers[state] = map[*radio]bool{}
		for _, name := range s.WhileOn {
			for _, r := range p.membersOf(name) {
				p.triggers[state][r] = true
			}
		}
	}
	return p.triggers[state]
}

func (r *radio) follows(state string) bool {
	return slices.ContainsFunc(r.following, func(f *family) bool { return f.state == state })
}

// requireTriggerSums finds a radio that lowers its power for others, and is summed with none of them.
func (p *Plan) requireTriggerSums() {
	for _, r := range p.radios {
		for _, f := range r.following {
			isTrigger := func(o *radio) bool { return f.triggers[o] && o != r }
			isPaired := slices.ContainsFunc(p.combinations, func(t together) bool {
				i := slices.IndexFunc(t.slots, func(s slot) bool { return s.has(func(o *radio) bool { return o.Radio == r.Radio }) })
				return i >= 0 && slices.ContainsFunc(othersOf(t.slots, i), func(s slot) bool { return s.has(isTrigger) })
			})
			text := fmt.Sprintf("the state %q has %s on beside %s, and they have no sum", f.state, r.Name,
				strings.Join(p.campaign.State(f.state).WhileOn, " or "))
			if !isPaired && slices.ContainsFunc(p.radios, isTrigger) {
				p.requireOnce(p.requirement(campaign.NeedsSum, []string{r.Name}, "", text, "add them to simultaneous"))
			}
		}
	}
}

// addWithoutTriggers adds each set anew without the slots that set another radio's state. That radio may then have its usual power.
func (p *Plan) addWithoutTriggers() {
	for _, t := range slices.Clone(p.combinations) {
		if !p.isBrief(t.set) {
			p.addWithout(t.set, t.slots, 0)
		}
	}
}

// addWithout leaves out each slot from an index on, and then later ones too.
func (p *Plan) addWithout(set campaign.Combination, slots []slot, from int) {
	for i := from; i < len(slots) && len(slots) > 2; i++ {
		rest := othersOf(slots, i)
		followed, held := followedIn(rest)
		if !slots[i].alwaysSets(followed) {
			continue
		}
		endsState := func(r *radio) bool {
			return slices.ContainsFunc(followed, func(f *family) bool { return f.triggers[r] && !held[f] })
		}
		if kept := withoutDoubles(rest); slots[i].has(endsState) && len(kept) > 1 {
			p.addImplied(set, kept)
		}
		p.addWithout(set, rest, i)
	}
}

// followedIn returns the families of these slots that follow other radios, and which of them one of the slots keeps in force.
func followedIn(slots []slot) (followed []*family, held map[*family]bool) {
	held = map[*family]bool{}
	for i, s := range slots {
		for _, r := range s.radios {
			for _, f := range r.following {
				followed = append(followed, f)
				held[f] = slices.ContainsFunc(othersOf(slots, i), func(o slot) bool {
					return !o.has(func(r *radio) bool { return !f.triggers[r] })
				})
			}
		}
	}
	return followed, held
}

// alwaysSets reports whether, in some exposure condition, each of the slot's radios sets the state of one of these families.
// Otherwise one of them sets none, and a sum with that one is no lower than a sum without the slot.
func (s slot) alwaysSets(followed []*family) bool {
	setsNone := func(r *radio) bool {
		return !slices.ContainsFunc(followed, func(f *family) bool { return f.triggers[r] })
	}
	return !s.has(setsNone) || slices.ContainsFunc(campaign.Exposures(), func(e campaign.Exposure) bool {
		active := s.only(func(r *radio) bool { return isPortable(r) && e.In(r.Exposures) })
		return len(active.radios) > 0 && !active.has(setsNone)
	})
}
