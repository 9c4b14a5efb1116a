package record

import "time"

// Snapshot is the state of a bench at one moment.
type Snapshot struct {
	Format int    `json:"format"`
	Bench  string `json:"bench"`
	// Revision grows with every change.
	Revision  int64 `json:"revision"`
	Simulated bool  `json:"simulated"`
	// Progress is that of the present run, or else of the last.
	Progress
	// Active is the run that has the bench now, if one does.
	Active string `json:"active,omitempty"`
	// Blocked is why the first of the queue cannot go on, until an operator resumes or aborts it.
	Blocked string `json:"blocked,omitempty"`
	// ChecksMHz are the dipoles whose system checks the blocked run lacks.
	ChecksMHz   []float64    `json:"checks_mhz,omitempty"`
	Queue       []Queued     `json:"queue,omitempty"`
	Instruments []Instrument `json:"instruments,omitempty"`
	// WaitingSince is set while the bench can do nothing without a person.
	WaitingSince time.Time `json:"waiting_since,omitzero"`
	// LastVerdict is that of the last run that this process finished. It stays while the next one runs.
	LastVerdict *Concluded `json:"last_verdict,omitempty"`
	// Signs is set if the daemon has a key to sign runs with.
	Signs bool `json:"signs,omitempty"`
}

// Concluded is a run with its verdict.
type Concluded struct {
	Run     string  `json:"run"`
	Title   string  `json:"title"`
	Outcome Outcome `json:"outcome"`
	Scope   Scope   `json:"scope,omitempty"`
}

// Queued is a campaign that waits for the bench.
type Queued struct {
	Run   string `json:"run"`
	Title string `json:"title"`
	// By is whoever queued it.
	By string `json:"by,omitempty"`
}

// Progress sums up the records of a run so far.
type Progress struct {
	State State  `json:"state"`
	Cause string `json:"cause,omitempty"`
	// Alarm is stop-unconfirmed or probe-not-lifted while the bench is not known to be safe. It outlasts its run.
	Alarm Alarm  `json:"alarm,omitempty"`
	Run   string `json:"run,omitempty"`
	Title string `json:"title,omitempty"`
	// Seq is that of the last record counted.
	Seq int64 `json:"seq,omitempty"`
	// Prompt is what the run waits for.
	Prompt *Prompt `json:"prompt,omitempty"`
	// Test and Purpose are those of the present order, which has PointsDone of its Points.
	Test       *Test   `json:"test,omitempty"`
	Purpose    Purpose `json:"purpose,omitempty"`
	Points     int     `json:"points,omitempty"`
	PointsDone int     `json:"points_done,omitempty"`
	// Cue is the request that a log has come to.
	Cue          *Cue    `json:"cue,omitempty"`
	TestsDone    int     `json:"tests_done"`
	BenchSeconds float64 `json:"bench_seconds"`
	// Left includes the present test.
	Left    Outlook `json:"left"`
	Outcome Outcome `json:"outcome,omitempty"`
	Scope   Scope   `json:"scope,omitempty"`
}

// Outlook is the work that remains: the least if every reduction applies, the most if none does.
type Outlook struct {
	LeastTests   int     `json:"least_tests"`
	MostTests    int     `json:"most_tests"`
	LeastSeconds float64 `json:"least_seconds"`
	MostSeconds  float64 `json:"most_seconds"`
	// UnattendedSeconds is how long the bench is expected to need nobody, at the least, unless something goes wrong.
	UnattendedSeconds float64 `json:"unattended_seconds,omitempty"`
}

// Add counts the next record of the run.
func (p *Progress) Add(r Record) {
	if r.Start != nil {
		*p = Progress{State: StateStarting, Alarm: p.Alarm, Run: r.Run, Title: r.Start.Title}
	}
	spent := r.BenchSeconds - p.BenchSeconds
	p.Seq, p.BenchSeconds = r.Seq, r.BenchSeconds
	p.Left.UnattendedSeconds = max(0, p.Left.UnattendedSeconds-spent)
	p.Left.LeastSeconds, p.Left.MostSeconds = max(0, p.Left.LeastSeconds-spent), max(0, p.Left.MostSeconds-spent)
	switch {
	case r.State != nil:
		p.State, p.Cause, p.Alarm, p.Prompt, p.Cue = r.State.To, r.State.Cause, r.State.Alarm, nil, nil
	case r.Prompt != nil, r.Answer != nil:
		p.Prompt = r.Prompt
	case r.Order != nil:
		p.Test, p.Purpose, p.Points, p.PointsDone = &r.Order.Test, r.Order.Purpose, len(r.Order.Points), 0
		if r.Order.Left != nil {
			p.Left = *r.Order.Left
		}
	case r.Cue != nil:
		p.Cue = r.Cue
	case r.OrderEnd != nil:
		p.Cue = nil
	case r.Reading != nil:
		p.PointsDone++
	case r.Sweep != nil:
		p.PointsDone = r.Sweep.Point + r.Sweep.Points
	case r.Result != nil && r.Result.Points > 0:
		p.TestsDone++
	case r.Verdict != nil:
		p.Outcome, p.Scope, p.Left = r.Verdict.Outcome, r.Verdict.Scope, Outlook{}
		p.Test, p.Purpose, p.Points, p.PointsDone = nil, "", 0, 0
	}
}
