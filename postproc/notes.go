package postproc

import (
	"time"

	"sard/record"
)

// Note is a note of the run that has not been withdrawn. Its photo stays in the records.
type Note struct {
	// Number counts the run's notes from 1.
	Number   int             `json:"number"`
	Time     time.Time       `json:"time"`
	By       string          `json:"by,omitempty"`
	Text     string          `json:"text,omitempty"`
	Ambient  *record.Ambient `json:"ambient,omitempty"`
	HasPhoto bool            `json:"has_photo,omitempty"`
}

func (r *Run) notes() (notes []Note) {
	withdrawn := map[int]bool{}
	for _, rec := range r.past.Notes {
		withdrawn[rec.Note.Withdraws] = true
	}
	for i, rec := range r.past.Notes {
		if n := rec.Note; n.Withdraws == 0 && !withdrawn[i+1] {
			notes = append(notes, Note{Number: i + 1, Time: rec.Time, By: n.By, Text: n.Text, Ambient: n.Ambient, HasPhoto: n.JPEG != nil})
		}
	}
	return notes
}

// Photo returns the JPEG of the note with this number, or nil.
func (r *Run) Photo(number int) []byte {
	if number < 1 || number > len(r.past.Notes) {
		return nil
	}
	return r.past.Notes[number-1].Note.JPEG
}
