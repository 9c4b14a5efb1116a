package campaign

import (
	"slices"
	"strings"
	"unicode"

	"sard/internal/base/problem"
)

// Waiver leaves out something that the rules require. The verdict's scope is then partial.
type Waiver struct {
	// Requirement is channels, modes, exposure or sum.
	Requirement RequirementKind `json:"requirement" required:"true" fold:"true"`
	// Radio and Exposure narrow the waiver; without them it holds for all.
	Radio    string   `json:"radio,omitempty"`
	Exposure Exposure `json:"exposure,omitempty"`
	// Reason is printed in the report.
	Reason string `json:"reason" required:"true"`
}

// RequirementKind is a kind of requirement that a campaign may fall short of.
type RequirementKind string

// The kinds of requirement.
const (
	NeedsChannels RequirementKind = "channels" // channels that the campaign does not list
	NeedsModes    RequirementKind = "modes"    // modes that it does not list
	NeedsExposure RequirementKind = "exposure" // an exposure condition that lacks a radio or a position
	NeedsSum      RequirementKind = "sum"      // a combination that has no sum
)

// WaiverOf returns the reason for which a requirement on some radios is waived, or "".
func (c *Campaign) WaiverOf(kind RequirementKind, radios []string, e Exposure) string {
	for _, w := range c.Waivers {
		if w.Requirement == kind && (w.Radio == "" || slices.Contains(radios, w.Radio)) && (w.Exposure == "" || w.Exposure == e) {
			return w.Reason
		}
	}
	return ""
}

func (c *Campaign) validateWaiver(w *Waiver, l *problem.List) {
	const maxReasonBytes = 1000
	oneOf(l, "requirement", w.Requirement, NeedsChannels, NeedsModes, NeedsExposure, NeedsSum)
	if w.Radio != "" {
		oneOf(l, "radio", w.Radio, namesOf(c.Radios, func(r *Radio) string { return r.Name })...)
	}
	if w.Exposure != "" {
		oneOf(l, "exposure", w.Exposure, Exposures()...)
		l.Require(w.Requirement != NeedsChannels && w.Requirement != NeedsModes, "exposure",
			"channels and modes are waived in every exposure condition; remove the key")
	}
	reason := strings.TrimSpace(w.Reason)
	l.Require(reason != "" && len(reason) <= maxReasonBytes && !strings.ContainsFunc(reason, unicode.IsControl), "reason",
		"say why, on one line of at most %d characters", maxReasonBytes)
}
