package terminal

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sard/record"
)

// AlarmLine tells the operator what to do about an alarm.
func AlarmLine(alarm record.Alarm) string { return "ALARM! " + alarm.Advice() }

// LogAlarm logs the alarm, if there is one.
func LogAlarm(log zerolog.Logger, alarm record.Alarm) {
	if alarm != "" {
		log.Error().Str("alarm", string(alarm)).Msg(AlarmLine(alarm))
	}
}

// ProgressLine says what the bench is doing, and how long it will take.
func ProgressLine(p record.Progress) string {
	if p.State != record.StateRunning || p.Test == nil {
		return strings.TrimSuffix(fmt.Sprintf("%s: %s", p.State, p.Cause), ": ")
	}
	if p.Cue != nil {
		return fmt.Sprintf("next in %.0f s | %s", max(0, p.Cue.NextAtS-p.BenchSeconds), p.Cue.Text)
	}
	line := fmt.Sprintf("%s: %s", p.Test.Name(), p.Purpose)
	if p.Points > 1 {
		line += fmt.Sprintf(" %d/%d", p.PointsDone, p.Points)
	}
	if p.Left.MostTests == 0 {
		return line
	}
	if p.Left.UnattendedSeconds >= 60 {
		line = fmt.Sprintf("next visit in %s | %s", benchTime(p.Left.UnattendedSeconds), line)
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

// LogRecord logs what an operator would want to find in the scrollback.
func LogRecord(log zerolog.Logger, r record.Record) {
	if r.State != nil {
		LogAlarm(log, r.State.Alarm)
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
	case r.Cue != nil:
		log.Info().Str("now", r.Cue.Text).Msg("power request")
	case r.Averaging != nil:
		log.Info().Str("sequence", r.Averaging.Sequence).Str("outcome", r.Averaging.Reason).Msg("time averaging")
	case r.Check != nil:
		log.Info().Float64("freq_mhz", r.Check.FreqMHz).Str("outcome", r.Check.Reason).Msg("system check")
	}
}

// DescribeBench is the text of `sard status`.
func DescribeBench(s record.Snapshot) string {
	var text strings.Builder
	if s.Alarm != "" {
		fmt.Fprintln(&text, AlarmLine(s.Alarm))
	}
	fmt.Fprintf(&text, "Bench %s", s.Bench)
	if s.Simulated {
		text.WriteString(" (simulated)")
	}
	fmt.Fprintf(&text, ": %s\n", ProgressLine(s.Progress))
	if s.Run != "" {
		fmt.Fprintf(&text, "  Run %s: %s\n", s.Run, strings.TrimSuffix(s.Title+": "+string(s.Outcome)+scopeMark(s.Scope), ": "))
	}
	if s.Prompt != nil {
		fmt.Fprintf(&text, "  Waiting: %s\n  When that is done: sard confirm %s\n", s.Prompt.Text, s.Prompt.ID)
	}
	if !s.WaitingSince.IsZero() {
		fmt.Fprintf(&text, "  It has waited for %s\n", benchTime(max(0, time.Since(s.WaitingSince).Seconds())))
	}
	if s.Blocked != "" {
		fmt.Fprintf(&text, "  Blocked: %s\n", s.Blocked)
	}
	for _, queued := range s.Queue {
		fmt.Fprintf(&text, "  Queued %s: %s\n", queued.Run, queued.Title)
	}
	for _, instrument := range s.Instruments {
		if instrument.Fault != "" {
			fmt.Fprintf(&text, "  Fault: %s\n", instrument.Fault)
		}
	}
	return text.String()
}
