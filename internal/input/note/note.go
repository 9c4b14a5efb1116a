// Package note checks the comments, ambient conditions and photos that people add to a run.
package note

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"sard/record"
)

// The limits of a run's notes.
const (
	maxTextRunes = 4000
	maxNotes     = 1000
	maxPhotos    = 100
)

// Tally counts the notes that a run has.
type Tally struct{ notes, photos int }

// Add counts a note, which may be nil.
func (t *Tally) Add(n *record.Note) {
	if n == nil {
		return
	}
	t.notes++
	if n.JPEG != nil {
		t.photos++
	}
}

// Admits says why the run cannot take this note, if it cannot.
func (t Tally) Admits(n *record.Note) error {
	if n == nil {
		return errors.New("the command has no note")
	}
	hasContent := n.JPEG != nil || n.Ambient != nil
	switch a := n.Ambient; {
	case n.Withdraws < 0 || n.Withdraws > t.notes:
		return fmt.Errorf("the run has no note %d to withdraw", n.Withdraws)
	case n.Withdraws > 0 && hasContent:
		return errors.New("a note that withdraws another has only a text")
	case n.Withdraws == 0 && !hasContent && strings.TrimSpace(n.Text) == "":
		return errors.New("the note is empty; give a comment, a photo or the ambient conditions")
	case utf8.RuneCountInString(n.Text) > maxTextRunes:
		return fmt.Errorf("a comment has at most %d characters; split it", maxTextRunes)
	case a != nil && !(a.TemperatureC >= 5 && a.TemperatureC <= 45):
		return fmt.Errorf("an ambient temperature of %g is not plausible; give it in °C", a.TemperatureC)
	case a != nil && !(a.HumidityPercent >= 1 && a.HumidityPercent <= 100):
		return fmt.Errorf("a relative humidity of %g is not plausible; give it in percent", a.HumidityPercent)
	case t.notes >= maxNotes, n.JPEG != nil && t.photos >= maxPhotos:
		return fmt.Errorf("a run takes at most %d notes, and %d photos among them", maxNotes, maxPhotos)
	case n.JPEG != nil:
		return checkPhoto(n.JPEG)
	}
	return nil
}
