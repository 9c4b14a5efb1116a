package campaign

import (
	"slices"

	"sard/internal/base/problem"
)

// Group is a name that stands for any one of some radios.
type Group struct {
	Name string `json:"name" required:"true"`
	// Radios names radios, or the groups that their own group keys make.
	Radios []string `json:"radios" required:"true"`
	// Antennas, if listed, are the only ones on which they count.
	Antennas []string `json:"antennas,omitzero"`
}

// Path is a radio on one of its antennas.
type Path struct{ Radio, Antenna string }

// PathsOf lists what the name of a radio or a group stands for.
func (c *Campaign) PathsOf(name string) (paths []Path) {
	group := Group{Radios: []string{name}}
	if i := slices.IndexFunc(c.Groups, func(g Group) bool { return g.Name == name }); i >= 0 {
		group = c.Groups[i]
	}
	for i := range c.Radios {
		r := &c.Radios[i]
		if !group.holds(r) {
			continue
		}
		for _, antenna := range r.Antennas() {
			if len(group.Antennas) == 0 || slices.Contains(group.Antennas, antenna) {
				paths = append(paths, Path{r.Name, antenna})
			}
		}
	}
	return paths
}

func (g *Group) holds(r *Radio) bool {
	return slices.Contains(g.Radios, r.Name) || r.Group != "" && slices.Contains(g.Radios, r.Group)
}

// ownNames are those of the radios, and of the groups that they name.
func (c *Campaign) ownNames() (names []string) {
	for _, r := range c.Radios {
		names = append(names, r.Name)
		if r.Group != "" && !slices.Contains(names, r.Group) {
			names = append(names, r.Group)
		}
	}
	return names
}

func (c *Campaign) radioAndGroupNames() []string {
	return append(c.ownNames(), namesOf(c.Groups, func(g *Group) string { return g.Name })...)
}

func (c *Campaign) validateGroup(g *Group, l *problem.List) {
	names := c.ownNames()
	l.Require(!slices.Contains(names, g.Name), "name", "a radio has the name or the group %q already; choose another", g.Name)
	l.Require(len(g.Radios) > 0, "radios", "name at least one radio")
	for i, name := range g.Radios {
		oneOf(l, problem.Index("radios", i), name, names...)
	}
	if len(*l) > 0 {
		return
	}
	// A slip here would leave radios out of the sums.
	paths := c.PathsOf(g.Name)
	for i, antenna := range g.Antennas {
		l.Require(slices.ContainsFunc(paths, func(p Path) bool { return p.Antenna == antenna }), problem.Index("antennas", i),
			"none of the group's radios has the antenna %q; correct the name", antenna)
	}
	for _, r := range c.Radios {
		if slices.Contains(g.Radios, r.Name) && !slices.ContainsFunc(paths, func(p Path) bool { return p.Radio == r.Name }) {
			l.Add("antennas", "%s has none of these antennas; add one of its own, or take it out of the group", r.Name)
		}
	}
}
func (c *Campaign) validateCombination(s *Combination, l *problem.List) {
	if len(s.Radios) < 2 || len(s.Radios) > 16 {
		l.Add("radios", "name 2 to 16 radios or groups")
		return
	}
	names := c.radioAndGroupNames()
	for i, radio := range s.Radios {
		oneOf(l, problem.Index("radios", i), radio, names...)
		if slices.Contains(s.Radios[:i], radio) {
			l.Add(problem.Index("radios", i), "%q is named twice; remove one", radio)
		}
	}
	l.Require(!s.Aggregated || len(s.Radios) == 2, "aggregated",
		"it is for two bands; list them again, without this key, with any other radios")
	validateExposures(l, s.Exposures)
	inRange(l, "overlap_s", s.OverlapS, 0, 1e9, "in seconds")
}
