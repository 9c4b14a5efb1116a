// Package guard keeps a robot safe, whatever its protocol. It checks each move against the
// envelope, watches it to its end, stops the robot if anything goes wrong, and confirms the stop.
package guard

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/wire"
)

// Package robot exports and describes these errors.
var (
	ErrEnvelope        = errors.New("move refused")
	ErrFault           = errors.New("fault")
	ErrTouched         = errors.New("the surface sensor has tripped")
	ErrStopUnconfirmed = errors.New("the stop is not confirmed, so press the emergency stop")
	ErrStopIgnored     = fmt.Errorf("%w: the robot did not obey the stop", ErrFault)
)

var (
	errBusy    = errors.New("another move is under way")
	errStopped = fmt.Errorf("the robot was told to stop: %w", context.Canceled)
)

// Settings describe a robot. Its keys in the bench file explain the figures.
type Settings struct {
	// Address names the robot in errors.
	Address                            string
	SpeedMMS, AccelerationMMS2         float64
	ToleranceMM, ToleranceDeg, StrayMM float64
	SettleMS, StallMS                  float64
	MinMM, MaxMM                       [3]float64
	// CanHome is false if the axes can be referenced only at the controller.
	CanHome bool
	// LinkTimeout is how long one reply may take.
	LinkTimeout time.Duration
	// CheckPath fails unless a whole straight path is clear. Without one, every move is refused.
	CheckPath func(from, to Pose) error
	Pace      wire.Pace
	Log       zerolog.Logger
}

// Guard is the only way to a controller. It is safe for concurrent use.
type Guard struct {
	Settings
	controller Controller

	// busy is held by the one Move, Home or Enable.
	busy atomic.Bool
	// watch is that of the move under way, or nil. It belongs to whoever holds busy.
	watch func(Pose) error
	// Calls share the gate. Stop ends them with cancelCalls, and then takes the gate alone.
	gate        sync.RWMutex
	stopping    sync.Mutex
	calls       context.Context
	cancelCalls context.CancelFunc
}

// New puts a guard over a controller.
func New(c Controller, s Settings) *Guard {
	g := &Guard{Settings: s, controller: c}
	g.calls, g.cancelCalls = context.WithCancel(context.Background())
	return g
}

// call runs an operation that Stop can interrupt.
func call[T any](ctx context.Context, g *Guard, operation func(context.Context) (T, error)) (T, error) {
	g.gate.RLock()
	defer g.gate.RUnlock()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(g.calls, func() { cancel(errStopped) })()
	result, err := operation(ctx)
	return result, g.Wrap(err)
}

// motion runs the one operation that may move the robot, and stops the robot if it fails.
func motion[T any](ctx context.Context, g *Guard, operation func(context.Context) (T, error)) (result T, err error) {
	if !g.busy.CompareAndSwap(false, true) {
		return result, g.Wrap(errBusy)
	}
	defer g.busy.Store(false)
	result, err = call(ctx, g, operation)
	if err == nil || errors.Is(err, ErrEnvelope) || errors.Is(err, errStopped) {
		return result, err
	}
	if stopErr := g.Stop(ctx); stopErr != nil {
		return result, fmt.Errorf("%w; it was told to stop after: %w", stopErr, err)
	}
	return result, err
}

// Wrap names the robot in an error.
func (g *Guard) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("robot at %s: %w", g.Address, err)
}
