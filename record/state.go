package record

// State is what a bench is doing.
type State string

// The states of a bench.
const (
	StateIdle     State = "idle"     // no run
	StateStarting State = "starting" // nothing moves until the operator confirms
	StateRunning  State = "running"
	StatePausing  State = "pausing"
	StatePaused   State = "paused" // by an operator; the probe is up
	StateHeld     State = "held"   // by a fault; goes on when the operator confirms
	StateStopping State = "stopping"
	StateStopped  State = "stopped" // before the verdict; the run can be resumed
	StateFinished State = "finished"
)

// Change is a change of state.
type Change struct {
	To    State  `json:"to"`
	Cause string `json:"cause,omitempty"`
	// Alarm is stop-unconfirmed or probe-not-lifted while the bench is not known to be safe. Every
	// change repeats it until then. To raise or clear it, a change may name the same state again.
	Alarm Alarm `json:"alarm,omitempty"`
}

// Alarm is why a bench is not known to be safe. It outranks every other cause.
type Alarm string

// The alarms, the more urgent first.
const (
	AlarmStopUnconfirmed Alarm = "stop-unconfirmed" // the robot may still be moving
	AlarmProbeNotLifted  Alarm = "probe-not-lifted" // the robot is at rest, with the probe left down
)

// Advice tells the operator what to do. It is empty if there is no alarm.
func (a Alarm) Advice() string {
	switch a {
	case "":
		return ""
	case AlarmStopUnconfirmed:
		return "Press the emergency stop: the robot's stop is not confirmed, and it may still be moving."
	case AlarmProbeNotLifted:
		return "The probe could not be lifted: raise it before you touch the phantom or the device."
	}
	return "The bench is not known to be safe: " + string(a) + "."
}

// Prompt asks the operator to do something. The run waits until it is confirmed, and a change
// of state withdraws it.
type Prompt struct {
	// ID must be quoted to confirm, so that a late answer does nothing.
	ID     string `json:"id"`
	Action Action `json:"action"`
	// Text says it all for people; the other fields say it for programs.
	Text      string     `json:"text"`
	Placement *Placement `json:"placement,omitempty"`
	Signal    *Signal    `json:"signal,omitempty"`
	Log       *Log       `json:"log,omitempty"`
	// Homes is set if the robot will home once this is confirmed.
	Homes bool `json:"homes,omitempty"`
}

// Action is what a prompt asks for.
type Action string

// The actions of an operator.
const (
	ActionClear   Action = "clear"   // see that the robot may move
	ActionRepair  Action = "repair"  // put a fault right, and see that the robot may move
	ActionPlace   Action = "place"   // put the device in place, its transmitter off
	ActionDipole  Action = "dipole"  // put a dipole in place, fed by the generator
	ActionCable   Action = "cable"   // connect the device to the power meter, its transmitter off
	ActionMode    Action = "mode"    // set the radio tester or the device up for a mode
	ActionKey     Action = "key"     // make the device transmit
	ActionUnkey   Action = "unkey"   // stop it transmitting
	ActionSteady  Action = "steady"  // stop it transmitting, and switch its time averaging off
	ActionAverage Action = "average" // switch its time averaging on, and play the log's requests if they are the operator's
)

// Answer is the confirmation of a prompt.
type Answer struct {
	Prompt string `json:"prompt"`
	// By is the name that the client gave for itself.
	By string `json:"by,omitempty"`
}
