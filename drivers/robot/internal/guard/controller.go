package guard

import "context"

// Controller speaks one robot's protocol. It judges nothing: the guard decides whether a move may
// start, and whether a command has worked. The read methods may be called concurrently; Start,
// Started, Give and Release are called by one goroutine at a time. Every method must return
// promptly once its context is cancelled, since a stop waits for that.
type Controller interface {
	// Identify fails with wire.ErrWrongDevice if what is read cannot be trusted.
	Identify(ctx context.Context) error
	State(ctx context.Context) (State, error)
	Pose(ctx context.Context) (Pose, error)
	// Touched reads the surface sensor.
	Touched(ctx context.Context) (bool, error)
	// Explain returns the controller's own words on a fault, if it can.
	Explain(ctx context.Context) []string

	// Round returns a move as the robot would make it, or says why it cannot. It sends nothing.
	Round(m Move) (Move, error)
	// Start begins a rounded move. If certain is false, the controller may have missed the start, and
	// the guard repeats it unless the robot soon moves. After wire.ErrNotSent the move is checked afresh.
	Start(ctx context.Context, m Move) (certain bool, err error)
	// Started tells the controller that its start has taken effect.
	Started(ctx context.Context) error
	// Give sends a command other than Start. It does nothing if the robot lacks that command.
	Give(ctx context.Context, c Command) error
	// Release tells the controller that a command's action is over.
	Release(ctx context.Context, c Command) error
}

// Command is something that a controller is told to do.
type Command int

// The commands.
const (
	Start Command = iota
	Stop
	Reset // clears errors
	Enable
	Disable
	Home
)

// Move is a straight line to an absolute target.
type Move struct {
	Target   Pose
	SpeedMMS float64
	// Tiny is set if the robot is within tolerance of the target already, so that a missed start would not show.
	Tiny bool
}

// State is what a controller reports about itself.
type State struct {
	Moving, Enabled, Homed bool
	// Touched is set if the surface sensor has tripped, and is meant to end moves.
	Touched bool
	Faults  []string
}
