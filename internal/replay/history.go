package replay

import (
	"maps"
	"slices"

	"sard/record"
)

// History is the attempts with the probe, in the order begun.
type History struct {
	// MaxPoints bounds the points that are kept, of 64 bytes each; the oldest attempts make room. 0 keeps no history.
	MaxPoints int
	Attempts  []*Attempt

	points int
	// latest is the last attempt begun at each test and study, and counted the one behind each test's result.
	latest  map[work]*Attempt
	counted map[record.Test]*Attempt
}

type work struct {
	test     record.Test
	study    record.Study
	sequence string
}

func (h *History) remember(a *Attempt) {
	if h.MaxPoints == 0 {
		return
	}
	if h.latest == nil {
		h.latest, h.counted = map[work]*Attempt{}, map[record.Test]*Attempt{}
	}
	if earlier := h.latest[work{a.Test, a.Study, a.Sequence}]; earlier != nil {
		earlier.Repeated = true
	}
	h.Attempts, h.latest[work{a.Test, a.Study, a.Sequence}] = append(h.Attempts, a), a
}

func (h *History) makeRoom(points int, current *Attempt) {
	h.points += points
	for h.points > h.MaxPoints && len(h.Attempts) > 0 && h.Attempts[0] != current {
		oldest := h.Attempts[0]
		for _, s := range oldest.Scans {
			h.points -= len(s.Points)
		}
		h.Attempts = slices.Delete(h.Attempts, 0, 1)
		maps.DeleteFunc(h.latest, func(_ work, a *Attempt) bool { return a == oldest })
		maps.DeleteFunc(h.counted, func(_ record.Test, a *Attempt) bool { return a == oldest })
	}
}

func (h *History) supersede(a *Attempt, by *record.Record) { a.Superseded, a.SupersededBy = true, by }

// replace makes an attempt, which is nil if the bench refused the test, the one behind a result.
func (h *History) replace(result *record.Record, a *Attempt) {
	earlier := h.counted[result.Result.Test]
	// An upper bound that lacks evidence is made invalid by a result with no scan of its own.
	voids := earlier != nil && result.Result.Status == record.StatusInvalid
	if h.counted == nil || result.Result.Measurement == nil && !voids {
		return
	}
	if earlier != nil && earlier != a && !earlier.Superseded {
		h.supersede(earlier, result)
	}
	h.counted[result.Result.Test] = a
}

// dropInvalid sets aside what a retest settles anew.
func (h *History) dropInvalid() {
	for _, a := range h.Attempts {
		status, _ := a.Settled()
		a.Superseded = a.Superseded || !status.HasValues()
	}
}
