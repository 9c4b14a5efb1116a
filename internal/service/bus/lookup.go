package bus

import (
	"context"
	"errors"
	"maps"

	"github.com/nats-io/nats.go/jetstream"

	"sard/record"
)

// These look-ups go through Conn.request, since the jetstream package takes a stray message for the server's answer.

// messageQuery asks for the last message on a subject, or for the next one from a position in the stream.
type messageQuery struct {
	LastFor string `json:"last_by_subj,omitempty"`
	NextFor string `json:"next_by_subj,omitempty"`
	Seq     uint64 `json:"seq,omitempty"`
}

type message struct {
	Seq  uint64 `json:"seq"`
	Data []byte `json:"data"`
}

// streamAnswer has the parts of JetStream's answers that are of use here.
type streamAnswer struct {
	Error   *jetstream.APIError   `json:"error"`
	Message message               `json:"message"`
	State   jetstream.StreamState `json:"state"`
	Total   int                   `json:"total"`
}

func (c *Conn) askStream(ctx context.Context, bench, verb string, question any) (answer streamAnswer, err error) {
	err = c.request(ctx, jetstream.DefaultAPIPrefix+"STREAM."+verb+"."+record.StreamName(bench), question, &answer)
	switch {
	case err != nil || answer.Error == nil:
		return answer, err
	case errors.Is(answer.Error, jetstream.ErrStreamNotFound), errors.Is(answer.Error, jetstream.ErrMsgNotFound):
		return answer, ErrNotKept
	}
	return answer, answer.Error
}

func (c *Conn) storedMessage(ctx context.Context, bench string, q messageQuery) (message, error) {
	answer, err := c.askStream(ctx, bench, "MSG.GET", q)
	return answer.Message, err
}

// countBySubject counts the messages on each subject that matches filter.
func (c *Conn) countBySubject(ctx context.Context, bench, filter string) (map[string]uint64, error) {
	counts := map[string]uint64{}
	for offset := 0; ; {
		page, err := c.askStream(ctx, bench, "INFO", map[string]any{"subjects_filter": filter, "offset": offset})
		maps.Copy(counts, page.State.Subjects)
		offset += len(page.State.Subjects)
		if err != nil || len(page.State.Subjects) == 0 || offset >= page.Total {
			return counts, err
		}
	}
}
