package webconsole

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"sard/internal/service/bus"
	"sard/record"
)

// maxUploadBytes is the limit of any request. A campaign must fit into one record.
const maxUploadBytes = record.MaxBytes

// request is the part of a command that a page may choose.
type request struct {
	Run        string             `json:"run"`
	Prompt     string             `json:"prompt"`
	Submission *record.Submission `json:"submission"`
	// By is the name that the operator has typed.
	By            string              `json:"by,omitempty"`
	CheckOverride string              `json:"check_override,omitempty"`
	Amendment     *record.Amendment   `json:"amendment,omitempty"`
	Note          *record.Note        `json:"note,omitempty"`
	Liquid        *record.LiquidEntry `json:"liquid,omitempty"`
	Before        string              `json:"before,omitempty"`
}

func (c *Console) serveCommand(w http.ResponseWriter, r *http.Request) error {
	verb := record.Verb(r.PathValue("verb"))
	if !slices.Contains(bus.Verbs, verb) {
		return refusal{http.StatusNotFound, fmt.Errorf("%.40q is not a command", verb)}
	}
	var asked request
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxUploadBytes))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&asked); err != nil {
		return refusal{http.StatusBadRequest, fmt.Errorf("the command is not the JSON of docs/console.md: %w", err)}
	}
	// A Stop must get through even if its page is closed straight after.
	run, err := c.options.Conn.Command(context.WithoutCancel(r.Context()), r.PathValue("bench"), verb, record.Command{
		By: senderOf(r, asked.By), Run: asked.Run, Prompt: asked.Prompt, Submission: asked.Submission, CheckOverride: asked.CheckOverride,
		Amendment: asked.Amendment, Note: asked.Note, Liquid: asked.Liquid, Before: asked.Before,
	})
	switch {
	case err == nil:
		return writeJSON(w, record.Reply{Run: run})
	case errors.Is(err, bus.ErrForbidden):
		return refusal{http.StatusForbidden, err}
	case errors.Is(err, bus.ErrNoBench), !c.options.Conn.Connected():
		return err
	}
	return refusal{http.StatusConflict, err}
}

// senderOf cuts a long name short, since no name may be the reason that a Stop is refused.
func senderOf(r *http.Request, name string) string {
	const maxNameBytes = 100
	name = strings.TrimSpace(name)
	if name = strings.ToValidUTF8(name[:min(len(name), maxNameBytes)], ""); name == "" {
		return "the console at " + clientOf(r)
	}
	return name + " (the console at " + clientOf(r) + ")"
}
