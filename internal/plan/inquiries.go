package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/input/campaign"
)

// checkInquiries finds the cases of KDB 447498 5.3, in which the usual sums are not known to hold.
func (p *Plan) checkInquiries(t *together) {
	subject, category := strings.Join(t.set.Radios, " + "), p.campaign.Device.Category
	if t.set.Coherent {
		p.inquiry(&t.judgement, "KDB 447498 5.3: %s transmit coherent signals", subject)
	}
	isModule := category == campaign.Module || category == campaign.Dongle
	if !p.rules.CitesKDB || !isModule && !t.set.MIMO {
		return
	}
	var chains []float64
	for _, s := range t.slots {
		strongest := math.Inf(-1)
		for _, r := range s.radios {
			strongest = max(strongest, slices.Max(powersOf(r.carriers)))
			for _, f := range r.families {
				if spread := spreadOf(powersOf(f.carriers)); spread > 1 && isModule {
					p.inquiry(&t.judgement, "KDB 447498 5.3: the power of %s varies by %g > 1 dB across its channels", f.name(), spread)
				}
			}
		}
		chains = append(chains, strongest)
	}
	if spread := spreadOf(chains); t.set.MIMO && spread > 1 {
		p.inquiry(&t.judgement, "KDB 447498 5.3: the MIMO chains %s differ by %g > 1 dB", subject, spread)
	}
}

func powersOf(carriers []*carrier) (dBm []float64) {
	for _, c := range carriers {
		dBm = append(dBm, c.powerDBm)
	}
	return dBm
}

func spreadOf(dBm []float64) float64 { return math.Round((slices.Max(dBm)-slices.Min(dBm))*1e6) / 1e6 }

// inquiry keeps the verdict incomplete until the campaign names the regulator's answer.
func (p *Plan) inquiry(j *judgement, format string, args ...any) {
	why := fmt.Sprintf(format, args...)
	if answer := p.campaign.KDBInquiry; answer != "" {
		j.notice("%s; the campaign names the answer to inquiry %s, which sard has not seen", why, answer)
		return
	}
	j.incomplete(CodeInquiry, "%s, so a KDB inquiry is required; once it is answered, give its number as kdb_inquiry", why)
}
