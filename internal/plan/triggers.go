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

// addWithoutTriggers adds each set anew without the radios that set another's state, which then transmits at its usual power.
// The sets that one state adds are tried with the next.
func (p *Plan) addWithoutTriggers() {
	for _, state := range p.campaign.PowerStates {
		for _, t := range slices.Clone(p.combinations) {
			for i, own := range t.slots {
				if p.isBrief(t.set) || !own.has(func(r *radio) bool { return r.follows(state.Name) }) {
					continue
				}
				var rest []slot
				for _, s := range t.slots {
					rest = append(rest, s.only(func(r *radio) bool { return !p.triggers[state.Name][r] }))
				}
				rest[i] = own
				// While each slot keeps a radio, the set itself has these among its choices.
				if rest = withoutDoubles(rest); len(rest) > 1 && len(rest) < len(t.slots) {
					p.addImplied(t.set, rest)
				}
			}
		}
	}
}
