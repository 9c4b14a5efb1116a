package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"os/user"
	"strings"
	"sync/atomic"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"sard/internal/bus"
	"sard/record"
)

// attend keeps the status line up to date until ctx ends. If asked to, it also shows each prompt,
// and confirms it when Enter is pressed.
func attend(ctx context.Context, cmd *cobra.Command, conn *bus.Conn, bench string, prompts bool) {
	screen, _ := cmd.ErrOrStderr().(*terminal)
	defer screen.setStatus("")
	var open atomic.Pointer[record.Prompt]
	if prompts {
		// A read from the terminal cannot be cancelled, so this goroutine ends with the process.
		go confirmOnEnter(ctx, cmd.InOrStdin(), screen, conn, bench, &open)
	}
	shown := ""
	for snapshot, err := range conn.Watch(ctx, bench) {
		if err != nil {
			screen.setStatus("no answer from the bench")
			continue
		}
		p := snapshot.Prompt
		if p == nil || !prompts {
			open.Store(nil)
			screen.setStatus(progressLine(snapshot.Progress))
		} else if p.ID != shown {
			shown = p.ID
			screen.setStatus("")
			screen.showPrompt(p)
			open.Store(p)
		}
	}
}

func (t *terminal) showPrompt(prompt *record.Prompt) {
	p := newPrintout(t.out)
	p.hang(">>> ", prompt.Text)
	p.hang(">>> ", fmt.Sprintf("Press Enter when that is done (prompt %s).", prompt.ID))
	fmt.Fprint(t, "\n", p.text.String())
}

// confirmOnEnter drops a line that comes while no prompt is shown, so that nothing is confirmed unseen.
func confirmOnEnter(ctx context.Context, in io.Reader, screen io.Writer, conn *bus.Conn, bench string, open *atomic.Pointer[record.Prompt]) {
	for lines := bufio.NewScanner(in); lines.Scan() && ctx.Err() == nil; {
		p := open.Load()
		if p == nil {
			continue
		}
		if _, err := conn.Command(ctx, bench, record.VerbConfirm, record.Command{Prompt: p.ID, By: userName()}); err != nil {
			fmt.Fprintln(screen, "not confirmed:", err)
		} else {
			open.CompareAndSwap(p, nil)
		}
	}
}

func userName() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return ""
}

func progressLine(p record.Progress) string {
	if p.State != record.StateRunning || p.Test == nil {
		return strings.TrimSuffix(fmt.Sprintf("%s: %s", p.State, p.Cause), ": ")
	}
	line := fmt.Sprintf("%s: %s", testName(*p.Test), p.Purpose)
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

func testName(t record.Test) string {
	name := fmt.Sprintf("%s, channel %d", strings.TrimSpace(t.Radio+" "+t.Mode), t.Channel)
	if t.Position != "" {
		name += ", " + t.Position
	}
	if t.Repeat > 0 {
		name += fmt.Sprintf(", repeat %d", t.Repeat)
	}
	return name
}

// logRecord logs what an operator would want to find in the scrollback.
func logRecord(log zerolog.Logger, r record.Record) {
	switch {
	case r.State != nil && r.State.Cause != "":
		log.Warn().Msgf("%s: %s", r.State.To, r.State.Cause)
	case r.Prompt != nil:
		log.Debug().Msgf("prompt %s: %s", r.Prompt.ID, r.Prompt.Text)
	case r.Order != nil && r.Order.Attempt > 1 && r.Order.Left != nil:
		log.Warn().Msgf("%s: attempt %d, since %s", testName(r.Order.Test), r.Order.Attempt, r.Order.Reason)
	case r.Result != nil && r.Result.Status == record.StatusInvalid:
		log.Warn().Msgf("%s: invalid: %s", testName(r.Result.Test), r.Result.Reason)
	case r.Result != nil && r.Result.Measurement != nil:
		log.Info().Msgf("%s: reported %.3g W/kg (1 g), %.3g (10 g)", testName(r.Result.Test), r.Result.Reported1g, r.Result.Reported10g)
	case r.Check != nil:
		log.Info().Msgf("system check at %g MHz: %s", r.Check.FreqMHz, r.Check.Reason)
	}
}
