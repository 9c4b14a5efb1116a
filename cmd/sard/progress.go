package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/rs/zerolog"

	"sard/record"
)

func progressLine(p record.Progress) string {
	if p.State != record.StateRunning || p.Test == nil {
		return strings.TrimSuffix(fmt.Sprintf("%s: %s", p.State, p.Cause), ": ")
	}
	line := fmt.Sprintf("%s: %s", p.Test.Name(), p.Purpose)
	if p.Points > 1 {
		line += fmt.Sprintf(" %d/%d", p.PointsDone, p.Points)
	}
	if p.Left.MostTests == 0 {
		return line
	}
	return fmt.Sprintf("%s left | %d scanned, %s to go | %s", span(benchTime(p.Left.LeastSeconds), benchTime(p.Left.MostSeconds)),
		p.TestsDone, span(fmt.Sprint(max(1, p.Left.LeastTests)), fmt.Sprint(p.Left.MostTests)), line)
}

func span(least, most string) string {
	if least == most {
		return least
	}
	return least + " to " + most
}

func benchTime(seconds float64) string {
	switch minutes := int(math.Round(seconds / 60)); {
	case seconds < 90:
		return fmt.Sprintf("%.0f s", seconds)
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}

// logRecord logs what an operator would want to find in the scrollback.
func logRecord(log zerolog.Logger, r record.Record) {
	switch {
	case r.State != nil && r.State.Cause != "":
		log.Warn().Msgf("%s: %s", r.State.To, r.State.Cause)
	case r.Prompt != nil:
		log.Debug().Msgf("prompt %s: %s", r.Prompt.ID, r.Prompt.Text)
	case r.Order != nil && r.Order.Attempt > 1 && r.Order.Left != nil:
		log.Warn().Msgf("%s: attempt %d, since %s", r.Order.Test.Name(), r.Order.Attempt, r.Order.Reason)
	case r.Result != nil && r.Result.Status == record.StatusInvalid:
		log.Warn().Msgf("%s: invalid: %s", r.Result.Test.Name(), r.Result.Reason)
	case r.Result != nil && r.Result.Measurement != nil:
		log.Info().Msgf("%s: reported %.3g W/kg (1 g), %.3g (10 g)", r.Result.Test.Name(), r.Result.Reported1g, r.Result.Reported10g)
	case r.Check != nil:
		log.Info().Msgf("system check at %g MHz: %s", r.Check.FreqMHz, r.Check.Reason)
	}
}
