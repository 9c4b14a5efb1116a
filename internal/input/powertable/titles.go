package powertable

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// titles hold what the title rows so far say of the rows below.
type titles struct {
	scope Scope
	// order has, for the radio, antenna, state and mode, the number of the title that named it.
	order [4]int
	count int
	// unit is that of the powers. frame is set if they are averaged over the frame, and tuneUp if they are limits.
	unit             string
	frame            bool
	tuneUp, measured bool
	toleranceDB      *float64
	// err is about a title that was not understood. It counts only once a row follows, since footers say much.
	err error
	// unknown is the last title, if it is short and says nothing that is known.
	unknown string
	// used is set once a row has followed the last title.
	used bool
}

var (
	note         = regexp.MustCompile(`(?i)^(\*+ ?(\S+ ){5}|notes?\b|remarks?\b|注|备注|\(?\d[.)] (\S+ ){8})`)
	harmless     = regexp.MustCompile(`(?i)\b(page|cont(inued|\.|.d)|table|sheet|channels?|conducted|measured|tune-?up|burst|frame)\b|^sheet`)
	saysTuneUp   = regexp.MustCompile(`(?i)t(une|urn)[- ]?up|target|nominal|allowed`)
	saysDuty     = regexp.MustCompile(`(?i)duty`)
	statedDuty   = regexp.MustCompile(`(?i)duty\D{0,12}\b\d\d?(?:[.,]\d+)? ?%|\b\d\d?(?:[.,]\d+)? ?% duty`)
	saysMeasured = regexp.MustCompile(`(?i)conducted|meas`)
)

func (t *titles) add(v *vocabulary, place, text string) {
	const maxWords, maxNameWords = 24, 4
	t.toleranceDB = cmp.Or(toleranceIn(text), t.toleranceDB)
	if note.MatchString(text) {
		return
	}
	scope, err := v.scope(text)
	if err == nil && scope != (Scope{}) && len(strings.Fields(text)) > maxWords {
		err = errors.New("it is too long for a title; shorten it, or start the row with #")
	}
	if err == nil && statedDuty.MatchString(text) {
		err = errors.New(`a duty cycle is not read from a title; give it in a column "duty cycle (%)" or the campaign, and remove it here`)
	}
	if err != nil {
		t.err = cmp.Or(t.err, fmt.Errorf("%s: the title %.80q is not understood: %w", place, oneLine(text), err))
	}
	t.nest(scope)
	if scope != (Scope{}) || !harmless.MatchString(text) {
		t.unknown = ""
	}
	if scope == (Scope{}) && !harmless.MatchString(text) && len(strings.Fields(text)) <= maxNameWords {
		t.unknown = oneLine(text)
	}
	t.unit = cmp.Or(unitIn(figuresWithUnit.ReplaceAllString(text, ""), conducted), t.unit)
	if frame, burst := frameAverage.MatchString(text), burstAverage.MatchString(text); frame || burst {
		t.frame, t.used = !burst, false
	} else if t.frame && t.used && scope.Radio != "" {
		t.err = cmp.Or(t.err, fmt.Errorf("%s: the rows above are frame averages, and the title %.80q does not say what these are; "+
			`add "burst" or "frame" to it`, place, oneLine(text)))
	}
	if tuneUp, measured := saysTuneUp.MatchString(text), saysMeasured.MatchString(text); tuneUp || measured {
		t.tuneUp, t.measured = tuneUp && !strings.Contains(strings.ToLower(text), "measure"), measured && !tuneUp
	}
}

// figuresWithUnit are no unit of the table, as in "5 W radio".
var figuresWithUnit = regexp.MustCompile(`(?i)\d ?(dBm|m?W)\b`)

// nest takes in a title. As with a document's headings, it ends those that came under the last of its kind.
func (t *titles) nest(title Scope) {
	t.count++
	have := [4]*string{&t.scope.Radio, &t.scope.Antenna, &t.scope.State, &t.scope.Mode}
	given := [4]string{title.Radio, title.Antenna, title.State, title.Mode}
	before := t.order
	for kind, text := range given {
		for other := range have {
			isUnder := before[other] > before[kind] || kind == 0 && before[other] == before[kind]
			if text != "" && before[kind] > 0 && given[other] == "" && isUnder {
				*have[other], t.order[other] = "", 0
			}
		}
		if text != "" {
			*have[kind], t.order[kind] = text, t.count
		}
	}
}
