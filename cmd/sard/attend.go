package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/user"
	"sync/atomic"

	"github.com/spf13/cobra"

	"sard/internal/service/bus"
	"sard/internal/view/terminal"
	"sard/record"
)

// attend keeps the status line up to date until ctx ends. If asked to, it also shows each prompt,
// and confirms it when Enter is pressed.
func attend(ctx context.Context, cmd *cobra.Command, conn *bus.Conn, bench string, prompts bool) {
	screen, _ := cmd.ErrOrStderr().(*terminal.Screen)
	defer screen.SetStatus("")
	var open atomic.Pointer[record.Prompt]
	if prompts {
		// A read from the terminal cannot be cancelled, so this goroutine ends with the process.
		go confirmOnEnter(ctx, cmd.InOrStdin(), screen, conn, bench, &open)
	}
	shown := ""
	for snapshot, err := range conn.Watch(ctx, bench) {
		if err != nil {
			screen.SetStatus("no answer from the bench")
			continue
		}
		p := snapshot.Prompt
		status := terminal.ProgressLine(snapshot.Progress)
		if snapshot.Alarm != "" {
			status = terminal.AlarmLine(snapshot.Alarm)
		}
		if p == nil || !prompts {
			open.Store(nil)
			screen.SetStatus(status)
		} else if p.ID != shown {
			shown = p.ID
			screen.SetStatus("")
			screen.ShowPrompt(p)
			open.Store(p)
		}
	}
}

// confirmOnEnter drops a line that comes while no prompt is shown, so that nothing is confirmed unseen.
func confirmOnEnter(ctx context.Context, in io.Reader, screen io.Writer, conn *bus.Conn, bench string,
	open *atomic.Pointer[record.Prompt]) {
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

// userName is who the records name. On a shared account, SARD_OPERATOR says who is at it.
func userName() string {
	if name := os.Getenv("SARD_OPERATOR"); name != "" {
		return name
	}
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return ""
}
