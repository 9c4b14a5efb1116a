// Package record defines the messages of sard and their NATS subjects: the contract between the
// sequencer, the post-processor and whoever watches.
//
// A run is an ordered, hash-chained list of records. Every SAR value, decision and verdict is a
// function of that list.
package record

import "time"

// Format is the version of the records and messages that this release writes.
const Format = 1

// Method is the version of the grids, maths and rules by which this release decides. It rises with
// any change to them that could alter a decision. A decision that names no method is of method 1.
const Method = 7

// Record is one entry of a run.
type Record struct {
	Format int    `json:"format"`
	Bench  string `json:"bench"`
	Run    string `json:"run"`
	// Seq counts from 1 with no gaps, so a reader can drop repeats and knows what it lacks.
	Seq  int64     `json:"seq"`
	Time time.Time `json:"time"`
	// BenchSeconds is the bench time of the run so far, operator waits left out.
	BenchSeconds float64 `json:"bench_seconds"`
	// Method is set on a decision: see the constant of that name.
	Method int `json:"method,omitempty"`
	// Kind names the one field of Body that is set.
	Kind Kind `json:"kind"`
	Body
	// Hash covers this record and, through the one before, all earlier ones: see Chain.
	Hash string `json:"hash,omitempty"`
}

// Body is the content of a record: exactly one field is set.
type Body struct {
	// From the sequencer.
	Start    *Start    `json:"start,omitempty"`
	Session  *Session  `json:"session,omitempty"`
	State    *Change   `json:"state,omitempty"`
	Prompt   *Prompt   `json:"prompt,omitempty"`
	Answer   *Answer   `json:"answer,omitempty"`
	Zero     *Zero     `json:"zero,omitempty"`
	Power    *Power    `json:"power,omitempty"`
	Reading  *Reading  `json:"reading,omitempty"`
	Sweep    *Sweep    `json:"sweep,omitempty"`
	Cue      *Cue      `json:"cue,omitempty"`
	OrderEnd *OrderEnd `json:"order_end,omitempty"`

	// From a person.
	Note *Note `json:"note,omitempty"`

	// Decisions of the post-processor.
	Order     *Order     `json:"order,omitempty"`
	Result    *Result    `json:"result,omitempty"`
	Volume    *Volume    `json:"volume,omitempty"`
	Coupling  *Coupling  `json:"coupling,omitempty"`
	Averaging *Averaging `json:"averaging,omitempty"`
	Check     *Check     `json:"check,omitempty"`
	Verdict   *Verdict   `json:"verdict,omitempty"`
}

// Kind is the name of a field of Body, and the last token of a record's subject.
type Kind string

// The kinds of record.
const (
	KindStart     Kind = "start"
	KindSession   Kind = "session"
	KindState     Kind = "state"
	KindPrompt    Kind = "prompt"
	KindAnswer    Kind = "answer"
	KindZero      Kind = "zero"
	KindPower     Kind = "power"
	KindReading   Kind = "reading"
	KindSweep     Kind = "sweep"
	KindCue       Kind = "cue"
	KindOrderEnd  Kind = "order_end"
	KindNote      Kind = "note"
	KindOrder     Kind = "order"
	KindResult    Kind = "result"
	KindVolume    Kind = "volume"
	KindCoupling  Kind = "coupling"
	KindAveraging Kind = "averaging"
	KindCheck     Kind = "check"
	KindVerdict   Kind = "verdict"
)

// Which returns the kind of the body, or "" unless exactly one field is set.
func (b Body) Which() Kind {
	var found Kind
	for _, field := range [...]struct {
		kind Kind
		set  bool
	}{
		{KindStart, b.Start != nil}, {KindSession, b.Session != nil}, {KindState, b.State != nil},
		{KindPrompt, b.Prompt != nil}, {KindAnswer, b.Answer != nil}, {KindZero, b.Zero != nil},
		{KindPower, b.Power != nil}, {KindReading, b.Reading != nil}, {KindOrderEnd, b.OrderEnd != nil},
		{KindOrder, b.Order != nil}, {KindResult, b.Result != nil}, {KindCheck, b.Check != nil},
		{KindVolume, b.Volume != nil}, {KindCoupling, b.Coupling != nil}, {KindVerdict, b.Verdict != nil},
		{KindCue, b.Cue != nil}, {KindAveraging, b.Averaging != nil}, {KindNote, b.Note != nil}, {KindSweep, b.Sweep != nil},
	} {
		if field.set && found != "" {
			return ""
		}
		if field.set {
			found = field.kind
		}
	}
	return found
}

// IsDecision reports whether records of this kind come from the post-processor.
func (k Kind) IsDecision() bool {
	return k == KindOrder || k == KindResult || k == KindVolume || k == KindCoupling || k == KindAveraging || k == KindCheck ||
		k == KindVerdict
}
