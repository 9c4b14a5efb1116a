package daemon

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/rs/zerolog"

	"sard/record"
)

const (
	// promptDelay passes before a prompt is told of, so that one which is answered at once calls nobody.
	promptDelay = time.Second
	postTimeout = 10 * time.Second
	postTries   = 4
	maxPending  = 256
)

// event is the body of a webhook's request.
type event struct {
	Format int `json:"format"`
	// Event is prompt, hold, alarm, blocked or verdict.
	Event string    `json:"event"`
	Time  time.Time `json:"time"`
	Bench string    `json:"bench"`
	Run   string    `json:"run"`
	Title string    `json:"title"`
	// Text says it all for people. Chat services show this key.
	Text      string         `json:"text"`
	Prompt    string         `json:"prompt,omitempty"`
	Verdict   record.Outcome `json:"verdict,omitempty"`
	Scope     record.Scope   `json:"scope,omitempty"`
	Simulated bool           `json:"simulated"`
}

// webhook posts events on a goroutine of its own, so that a slow server cannot hold up a scan. A nil one does nothing.
type webhook struct {
	address  string
	snapshot func() record.Snapshot
	log      zerolog.Logger
	pending  chan event
	stop     context.CancelFunc
	stopped  chan struct{}
	// last is the last change of state. Only observe uses it.
	last record.Change
}

// checkWebhook never quotes the address, since that often holds a token.
func checkWebhook(address string) error {
	if u, err := url.Parse(address); address != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		return errors.New("the webhook is no URL; give one that begins with https:// or http://")
	}
	return nil
}

func startWebhook(address string, snapshot func() record.Snapshot, log zerolog.Logger) *webhook {
	if address == "" {
		return nil
	}
	ctx, stop := context.WithCancel(context.Background())
	w := &webhook{address: address, snapshot: snapshot, log: log, pending: make(chan event, maxPending), stop: stop}
	w.stopped = make(chan struct{})
	go func() {
		defer close(w.stopped)
		for {
			select {
			case <-ctx.Done():
				return
			case e := <-w.pending:
				w.deliver(ctx, e)
			}
		}
	}()
	return w
}

func (w *webhook) close() {
	if w != nil {
		w.stop()
		<-w.stopped
	}
}

func (w *webhook) observe(r record.Record) {
	if w == nil || r.Prompt == nil && r.State == nil && r.Verdict == nil {
		return
	}
	s := w.snapshot()
	e := event{Run: r.Run, Title: s.Title}
	switch change := r.State; {
	case r.Prompt != nil && r.Prompt.Action != record.ActionRepair:
		e.Event, e.Prompt, e.Text = "prompt", r.Prompt.ID, "the bench waits. "+r.Prompt.Text
	case r.Verdict != nil && r.Run == s.Active: // a simulated bench's own system checks are no news
		e.Event, e.Verdict, e.Scope, e.Text = "verdict", r.Verdict.Outcome, r.Verdict.Scope, "the verdict is "+string(r.Verdict.Outcome)
		if e.Scope == record.ScopePartial {
			e.Text += " (partial scope)"
		}
	case change == nil:
	case change.Alarm != "" && change.Alarm != w.last.Alarm:
		e.Event, e.Text = "alarm", change.Alarm.Advice()
	case change.To == record.StateHeld && w.last.To != record.StateHeld:
		e.Event, e.Text = "hold", "held by a fault: "+change.Cause
	}
	if r.State != nil {
		w.last = *r.State
	}
	if e.Event != "" {
		w.send(e)
	}
}

func (w *webhook) send(e event) {
	// Prompts must leave room for the rarer events, which matter more.
	if w == nil || e.Prompt != "" && len(w.pending) > maxPending/2 {
		return
	}
	e.Format, e.Time = record.Format, time.Now().UTC().Truncate(time.Millisecond)
	select {
	case w.pending <- e:
	default:
		w.log.Warn().Str("event", e.Event).Msg("the webhook is too far behind, and misses this event")
	}
}

func (w *webhook) deliver(ctx context.Context, e event) {
	s := w.snapshot()
	e.Bench, e.Simulated = s.Bench, s.Simulated
	e.Text = fmt.Sprintf("%s, %s: %s", e.Bench, e.Title, e.Text)
	if e.Simulated {
		e.Text += " (simulated)"
	}
	isAnswered := func() bool {
		open := w.snapshot().Prompt
		return e.Prompt != "" && (open == nil || open.ID != e.Prompt)
	}
	var wait time.Duration
	if e.Prompt != "" {
		wait = time.Until(e.Time.Add(promptDelay))
	}
	for try := range postTries {
		if isAnswered() || !sleep(ctx, wait) || isAnswered() {
			return
		}
		err := w.post(ctx, e)
		if err == nil {
			return
		}
		w.log.Warn().Err(err).Str("event", e.Event).Int("try", try+1).Msg("the webhook failed")
		wait = time.Second << (2 * try)
	}
}

// sleep reports whether the time has passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

func (w *webhook) post(ctx context.Context, e event) error {
	body, err := json.Marshal(e)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.address, bytes.NewReader(body))
	if err != nil {
		return errors.New("the request cannot be made")
	}
	request.Header.Set("Content-Type", "application/json")
	// Only the configuration may name where this goes, so no redirect is followed.
	client := http.Client{Timeout: postTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if withAddress := (&url.Error{}); errors.As(err, &withAddress) {
		err = withAddress.Err
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return errors.New("its server answered " + response.Status)
	}
	return nil
}
