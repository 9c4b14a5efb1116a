package record

import (
	"cmp"
	"encoding/json"
	"fmt"
	"time"
)

// Amendment is what a run changes of the finished run that it begins as a copy of.
type Amendment struct {
	By     string `json:"by,omitempty"`
	Reason string `json:"reason"`
	// Was is the verdict of the finished run.
	Was Outcome `json:"was"`
	// Campaign, if set, takes the place of the recorded one.
	Campaign json.RawMessage `json:"campaign,omitempty"`
	// Remeasure are tests with valid results, which are measured again.
	Remeasure []Test `json:"remeasure,omitempty"`
	// Needed are tests of a part that have no scan yet, and that the results of the other parts call for.
	Needed []Test `json:"needed,omitempty"`
	// Others are the runs that were found to go back to the same first run, and are no earlier revisions of this one.
	Others []OtherRevision `json:"others,omitempty"`
}

// OtherRevision is a run on another line of revisions. Its verdict is empty if it had none yet.
type OtherRevision struct {
	Run     string  `json:"run"`
	Verdict Outcome `json:"verdict,omitempty"`
}

// Revision is what an amendment or a reprocessing came to. Revisions count from 1; the run as first measured is revision 0.
type Revision struct {
	Number int       `json:"number"`
	Time   time.Time `json:"time"`
	By     string    `json:"by,omitempty"`
	Reason string    `json:"reason"`
	// Of is the run that was amended, and Was its verdict.
	Of  Origin  `json:"of"`
	Was Outcome `json:"was"`
	// Changes list what differs in the campaign.
	Changes  []string        `json:"changes,omitempty"`
	Replaced []Replaced      `json:"replaced,omitempty"`
	Others   []OtherRevision `json:"others,omitempty"`
}

// Replaced is a valid result that an amendment set aside.
type Replaced struct {
	Test Test `json:"test"`
	// Study and Sequence are set where it is the result of a study that used the test.
	Study    Study  `json:"study,omitempty"`
	Sequence string `json:"sequence,omitempty"`
	Cause    Cause  `json:"cause"`
	// ReportedWKg is the reported SAR in the mass that the limit is for.
	ReportedWKg float64 `json:"reported_w_kg"`
	LimitWKg    float64 `json:"limit_w_kg"`
	OverLimit   bool    `json:"over_limit,omitempty"`
}

// Cause is why a result was set aside.
type Cause string

// The causes.
const (
	CauseAsked   Cause = "asked"   // the amendment names the test
	CauseChanged Cause = "changed" // the campaign now describes the test otherwise
	CauseRemoved Cause = "removed" // the campaign no longer has the test, or the sum
)

// Name names the result for people.
func (r Replaced) Name() string {
	switch r.Study {
	case StudyVolume:
		return "volume scan with " + r.Test.Name()
	case StudyCoupling:
		return "coupling test of " + r.Test.Name()
	case StudyAveraging:
		return "time averaging, " + r.Sequence
	}
	return r.Test.Name()
}

// Caution tells a reader of the other revision.
func (o OtherRevision) Caution() string {
	return fmt.Sprintf("Run %s is another revision of the same first run, with the verdict “%s”. What it measured is not counted here.",
		o.Run, cmp.Or(o.Verdict, OutcomeIncomplete))
}
