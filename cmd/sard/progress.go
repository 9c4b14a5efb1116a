package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/rs/zerolog"

	"sard/record"
)

func alarmLine(alarm record.Alarm) string { return "ALARM! " + alarm.Advice() }

func logAlarm(log zerolog.Logger, alarm record.Alarm) {
	if alarm != "" {
		log.Error().Str("alarm", string(alarm)).Msg(alarmLine(alarm))
	}
}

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

func span(low, high string) string {
	if low == high {
		return low
	}
	return low + " to " + high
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
	if r.State != nil {
		logAlarm(log, r.State.Alarm)
	}
	switch {
	case r.State != nil && r.State.Cause != "":
		log.Warn().Msg(string(r.State.To) + ": " + r.State.Cause)
	case r.Prompt != nil:
		log.Debug().Str("prompt", r.Prompt.ID).Msg(r.Prompt.Text)
	case r.Order != nil && r.Order.Attempt > 1 && r.Order.Left != nil:
		log.Warn().Int("attempt", r.Order.Attempt).Str("reason", r.Order.Reason).Msg(r.Order.Test.Name())
	case r.Result != nil && r.Result.Status == record.StatusInvalid:
		log.Warn().Str("invalid", r.Result.Reason).Msg(r.Result.Test.Name())
	case r.Result != nil && r.Result.Measurement != nil:
		log.Info().Str("reported_1g", fmt.Sprintf("%.3g", r.Result.Reported1g)).
			Str("reported_10g", fmt.Sprintf("%.3g", r.Result.Reported10g)).Msg(r.Result.Test.Name())
	case r.Check != nil:
		log.Info().Float64("freq_mhz", r.Check.FreqMHz).Str("outcome", r.Check.Reason).Msg("system check")
	}
}
