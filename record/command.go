package record

import "time"

// Verb is what a command asks of a bench.
type Verb string

// The commands.
const (
	VerbSubmit  Verb = "submit"
	VerbConfirm Verb = "confirm"
	VerbPause   Verb = "pause"
	VerbResume  Verb = "resume"
	VerbAbort   Verb = "abort"
	VerbAmend   Verb = "amend"
	VerbNote    Verb = "note"
	VerbSign    Verb = "sign"
	VerbMove    Verb = "move"
	VerbLiquid  Verb = "liquid"
)

// Command is an operator's request.
type Command struct {
	// ID is any unique text. A command that is sent again with the same ID acts once.
	ID string `json:"id"`
	// Expires is when the command must no longer act; at most an hour ahead.
	Expires time.Time `json:"expires"`
	// By names the sender in the records.
	By string `json:"by,omitempty"`
	// Run, if given, is the only run that the command may act on.
	Run string `json:"run,omitempty"`
	// Prompt is the ID of the prompt to confirm.
	Prompt string `json:"prompt,omitempty"`
	// Submission is the campaign to queue.
	Submission *Submission `json:"submission,omitempty"`
	// CheckOverride is a reason to resume or amend with no current system check.
	CheckOverride string `json:"check_override,omitempty"`
	// Amendment is for amend, which fills in its By and Was. Note is for note, and Liquid for liquid.
	Amendment *Amendment   `json:"amendment,omitempty"`
	Note      *Note        `json:"note,omitempty"`
	Liquid    *LiquidEntry `json:"liquid,omitempty"`
	// Before is the queued run that move puts Run ahead of. Without it Run goes to the end.
	Before string `json:"before,omitempty"`
}

// LiquidEntry is today's measurement of one of the bench file's liquids.
type LiquidEntry struct {
	Name         string  `json:"name"`
	TemperatureC float64 `json:"temperature_c"`
	// DepthMM is left out where the depth has not changed.
	DepthMM float64       `json:"depth_mm,omitempty"`
	Points  []LiquidPoint `json:"points"`
}

// LiquidPoint is a liquid's properties at one frequency.
type LiquidPoint struct {
	FreqMHz        float64 `json:"freq_mhz"`
	Permittivity   float64 `json:"permittivity"`
	ConductivitySM float64 `json:"conductivity_s_m"`
}

// Submission is work for a bench's queue: a campaign, or else a system check.
type Submission struct {
	// Campaign is the content of a campaign file, YAML or JSON. It cannot point at other files.
	Campaign      string     `json:"campaign,omitempty"`
	Dipole        *DipoleJob `json:"dipole,omitempty"`
	Strategy      Strategy   `json:"strategy,omitempty"`
	Accuracy      float64    `json:"accuracy,omitempty"`
	Part          *Part      `json:"part,omitempty"`
	CheckOverride string     `json:"check_override,omitempty"`
}

// Reply answers a command.
type Reply struct {
	// Error is empty when the command was accepted.
	Error string `json:"error,omitempty"`
	// Run is the run that the command acted on.
	Run string `json:"run,omitempty"`
}

// Question asks a post-processor for the decision that follows a run's last record.
type Question struct {
	Bench string `json:"bench"`
	Run   string `json:"run"`
	Seq   int64  `json:"seq"`
	Hash  string `json:"hash"`
}

// Decision answers a Question. It counts once the sequencer has made it a record.
type Decision struct {
	// Worker names the post-processor, which now holds the run and answers it soonest.
	Worker string `json:"worker"`
	Body   Body   `json:"body"`
	// Method is the post-processor's, which may be of another release than the sequencer.
	Method int    `json:"method,omitempty"`
	Error  string `json:"error,omitempty"`
}
