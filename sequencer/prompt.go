package sequencer

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"sard/record"
)

// ask waits until the operator confirms.
func (s *Sequencer) ask(ctx context.Context, p record.Prompt) error {
	p.ID = fmt.Sprintf("%06x", rand.N(1<<24))
	by, err := s.await(ctx, p.ID, func() error { return s.append(ctx, record.Body{Prompt: &p}) })
	if err != nil {
		return err
	}
	return s.append(ctx, record.Body{Answer: &record.Answer{Prompt: p.ID, By: by}})
}

func clearPrompt(fault error, alarm record.Alarm, homed bool) record.Prompt {
	p := record.Prompt{Action: record.ActionClear, Text: "The robot is about to move. See that nobody and nothing is in its way."}
	p.Homes = !homed
	if !homed {
		p.Text += " It will home first, on a path that sard cannot check: the probe must be out of every phantom."
	}
	if fault != nil {
		p.Action, p.Text = record.ActionRepair, fmt.Sprintf("Put this right: %v. %s", fault, p.Text)
	}
	if alarm != "" {
		p.Text = alarm.Advice() + " " + p.Text
	}
	return p
}

// maxLoopMHz is where the check source changes from a loop to a dipole.
const maxLoopMHz = 30

func placePrompt(o *record.Order) record.Prompt {
	p := record.Prompt{Placement: o.Placement, Signal: &o.Signal}
	at := o.Placement
	switch {
	case at == nil:
		p.Action = record.ActionCable
		name := "antenna port"
		if antenna := o.Signal.AntennaName(); antenna != "" {
			name = fmt.Sprintf("port of antenna %q", antenna)
		}
		p.Text = fmt.Sprintf("With its transmitter off, connect the device's %s for %s to the power meter.", name, o.Signal.Radio)
	case o.Signal.Technology == record.TechnologyDipole && o.Signal.FreqMHz < maxLoopMHz:
		p.Action = record.ActionDipole
		p.Text = fmt.Sprintf("Centre loop %s under the reference point of phantom %s, as its certificate shows. "+
			"Feed it from the generator, with the power meter reading the power into it.", o.Signal.Radio, at.Phantom)
	case o.Signal.Technology == record.TechnologyDipole:
		p.Action = record.ActionDipole
		p.Text = fmt.Sprintf("Centre dipole %s under the reference point of phantom %s, along x and %g mm from the liquid. "+
			"Feed it from the generator, with the power meter reading the power into it.", o.Signal.Radio, at.Phantom, at.SeparationMM)
	default:
		p.Action = record.ActionPlace
		p.Text = fmt.Sprintf("With its transmitter off and no cable to the meter, place the device for position %q: %s.",
			at.Position, describe(at))
	}
	if isVariabilityRepeat(o) {
		p.Text += " This is a variability repeat: take the device off, let it cool, charge it, and mount it anew."
	}
	if at != nil && at.Liquid != "" {
		p.Text += fmt.Sprintf(" The phantom must hold %s.", at.Liquid)
	}
	p.Text += whyAgain(o) + nextVisit(o.Left)
	return p
}

// nextVisit tells the operator, at the last prompt before a long stretch, when to come back.
func nextVisit(left *record.Outlook) string {
	const stepS = 600
	if left == nil || left.UnattendedSeconds < stepS {
		return ""
	}
	minutes := int(left.UnattendedSeconds/stepS) * stepS / 60
	return fmt.Sprintf(" Once this test has begun, the bench should need nobody for %d h %02d min or more.", minutes/60, minutes%60)
}

func describe(at *record.Placement) string {
	var text string
	switch at.Face {
	case "cheek", "tilt":
		text = fmt.Sprintf("in the %s position at phantom %s, its earpiece on the ear reference point", at.Face, at.Phantom)
	default:
		text = fmt.Sprintf("%g mm from phantom %s, centred on the reference point, its longer side along x", at.SeparationMM, at.Phantom)
		text = sideOf(at.Face) + text
	}
	if at.Accessory != "" {
		text += ", with " + at.Accessory
	}
	return text
}

func sideOf(face string) string {
	switch face {
	case "":
		return ""
	case "base":
		return "its lid open at 90 degrees, and the underside of its base "
	case "lid":
		return "its lid open at 90 degrees, and the back of the lid "
	}
	return "its " + face + " side "
}

// settings tells the operator how the device must be set for a signal, besides its radio, mode and channel.
func settings(signal *record.Signal) (text string) {
	if signal.Antenna != "" {
		text += fmt.Sprintf(" Lock the device to antenna %q.", signal.Antenna)
	} else if signal.Port != "" {
		text += fmt.Sprintf(" Its antenna is %q.", signal.Port)
	}
	if signal.State != "" {
		text += fmt.Sprintf(" Hold it in power state %q, whatever its sensors say.", signal.State)
	}
	if signal.BandwidthMHz > 0 && slices.Contains([]string{"lte", "nr", "wifi"}, signal.Technology) {
		text += fmt.Sprintf(" The bandwidth is %g MHz.", signal.BandwidthMHz)
	}
	return text
}

func keyPrompt(o *record.Order) record.Prompt {
	signal := &o.Signal
	text := fmt.Sprintf("Make the device transmit on %s only, channel %d (%g MHz), at maximum power and %.4g %% duty cycle.",
		strings.TrimSpace(signal.Radio+" "+signal.Mode), signal.Channel, signal.FreqMHz, 100*signal.DutyCycle) + settings(signal)
	if o.Purpose == record.PurposeRekey || o.Rekeys {
		text = "Switch the device's transmitter off and let it cool, without moving it. " + text + " Confirm at once."
	}
	return record.Prompt{Action: record.ActionKey, Text: text + whyAgain(o) + nextVisit(o.Left), Signal: signal}
}

func whyAgain(o *record.Order) string {
	switch {
	case o.Attempt > 1:
		return fmt.Sprintf(" This is attempt %d: %s.", o.Attempt, o.Reason)
	case o.Code == record.CodeKeyAnew:
		return fmt.Sprintf(" The test is made again: %s.", o.Reason)
	}
	return ""
}

// modePrompt asks for what is left by hand, ahead of a call or of a keyer's start.
func modePrompt(o *record.Order, left byHand, byKeyer bool) record.Prompt {
	signal := o.Signal
	name := strings.TrimSuffix(signal.Radio+", "+signal.Mode, ", ")
	signal.Antenna, signal.State = left.Antenna, left.State
	if !byKeyer || left.Mode == "" {
		signal.BandwidthMHz = 0
	}
	text := fmt.Sprintf("Set the device up for %s.%s sard sets the radio tester.", name, settings(&signal))
	switch {
	case byKeyer:
		text = fmt.Sprintf("Set the device up for %s, its transmitter off.%s Keyer %s starts it.", name, settings(&signal), signal.Keyer)
	case left.uplink:
		text = fmt.Sprintf("Set the radio tester up for %s: its uplink, with a duty cycle of %.4g %%%s.%s "+
			"sard sets only the band, the bandwidth, the channel and maximum power.", name, 100*signal.DutyCycle, describeUplink(signal.Uplink),
			settings(&signal))
	}
	return record.Prompt{Action: record.ActionMode, Signal: &o.Signal, Text: text + whyAgain(o) + nextVisit(o.Left)}
}

// describeUplink words one that the tester has refused.
func describeUplink(u record.Uplink) string {
	const refused = ", which it has refused from sard"
	switch {
	case u.ByHand:
		return ""
	case u.Slots > 0:
		return fmt.Sprintf(" in %d of 8 slots%s", u.Slots, refused)
	case u.Blocks > 0:
		return fmt.Sprintf(", and %s on %d resource blocks from %d%s", u.Modulation, u.Blocks, u.FirstBlock, refused)
	}
	return refused
}

func steadyPrompt(o *record.Order) record.Prompt {
	return record.Prompt{Action: record.ActionSteady, Text: "Without moving the device, switch its transmitter off, and switch its time " +
		"averaging off, so that it holds the steady power at which it was tested." + whyAgain(o)}
}

func averagePrompt(o *record.Order) record.Prompt {
	const maxListed = 12
	p := record.Prompt{Action: record.ActionAverage, Log: o.Log,
		Text: fmt.Sprintf("Without moving the device, switch its transmitter off and its time averaging on, for %q.", o.Sequence)}
	if !o.Log.ByOperator {
		p.Text += " The radio tester plays the requests."
		return p
	}
	var requests []string
	for i := range min(len(o.Log.Requests), maxListed) {
		requests = append(requests, o.Log.Describe(i))
	}
	if more := len(o.Log.Requests) - maxListed; more > 0 {
		requests = append(requests, fmt.Sprintf("and %d more", more))
	}
	for _, part := range o.Log.Parts {
		p.Text += fmt.Sprintf(" %s is on channel %d (%g MHz).", part.Signal.Transmitter().Name(), part.Signal.Channel, part.Signal.FreqMHz)
	}
	p.Text += fmt.Sprintf(" The log starts when you confirm. Then follow the cues: %s.", strings.Join(requests, "; "))
	return p
}
