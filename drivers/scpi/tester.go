package scpi

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"time"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

var (
	// ErrCallDropped means that the device is not in the call, and so may not be transmitting.
	ErrCallDropped = errors.New("the call is not up")
	// ErrCannotSet means that the tester has refused a setting of the uplink, as it does if it lacks an option.
	// The call can be made once somebody has set that: see Call.ByHand.
	ErrCannotSet = errors.New("the tester cannot be set to this uplink")
)

const (
	callPoll    = 250 * time.Millisecond
	cellTimeout = time.Minute
	// retuneTakes is how long a WCDMA device may take to follow a change of channel.
	retuneTakes = 8 * time.Second
)

var testerModels = map[string]dialogue.Models{"cmw500": {Known: regexp.MustCompile(rsMaker + `CMW`)}}

// TesterConfig is the radio tester's part of a bench file.
type TesterConfig struct {
	// Model is cmw500.
	Model string `json:"model" required:"true" fold:"true"`
	// Address is tcp://host:port, a serial port's name or a VISA resource.
	Address string `json:"address" required:"true"`
	wire.Settings
	// Connector is RF1C or RF2C. Without it the tester's routing is left alone.
	Connector string `json:"connector,omitempty"`
	// PathLossDB raises the downlink, to make up for the path to the device. Requests for a power allow for it too.
	PathLossDB float64 `json:"path_loss_db,omitempty"`
	// CallTimeoutS is how long the device may take to register, and again to answer; 120 by default.
	CallTimeoutS int `json:"call_timeout_s,omitempty"`
}

// Validate reports all that is wrong with the configuration.
func (c TesterConfig) Validate() error {
	l := wire.Problems(c.Settings, c.Address)
	checkModel(&l, c.Model, testerModels)
	l.Require(slices.Contains([]string{"", "RF1C", "RF2C"}, c.Connector), "connector", "use RF1C or RF2C")
	l.RequireRange("path_loss_db", c.PathLossDB, 0, 60)
	l.Require(c.CallTimeoutS >= 0 && c.CallTimeoutS <= 3600, "call_timeout_s", "give 1 to 3600")
	return l.Err()
}

// Tester is an open radio tester, an R&S CMW500.
type Tester struct {
	link
	config TesterConfig
	// call should be up, and confirmed says that its settings were read back since the last error. They need no lock: only
	// exchanges use them, one at a time.
	call      *callPlan
	confirmed bool
}

// OpenTester connects to a radio tester and checks its identity.
func OpenTester(ctx context.Context, c TesterConfig, o Options) (*Tester, error) {
	t := &Tester{config: c}
	err := t.open(ctx, instrument{
		role: "radio tester", key: "tester", isSlow: true, model: c.Model, config: c, models: testerModels[c.Model],
		endpoint: c.At(c.Address, defaultBaud),
		setup: func(context.Context, *dialogue.Line) error {
			t.confirmed = false
			return nil
		},
	}, o)
	if err != nil {
		return nil, err
	}
	return t, nil
}

// Connect returns once the device is in the call, and asked for its power. A call that is up in the same
// band with the same uplink changes channel and power; any other is ended first. If Connect fails, it switches the cells off.
// A device that does not register or answer gives ErrCallDropped.
func (t *Tester) Connect(ctx context.Context, c Call) error {
	plan, err := planCall(c)
	if err != nil {
		return t.session.Wrap(err)
	}
	return offOnError(ctx, t.do(ctx, func(l *dialogue.Line) error {
		s := signalling{l, t.pace, plan, time.Duration(cmp.Or(t.config.CallTimeoutS, 120)) * time.Second, t.config.PathLossDB}
		previous := t.call
		t.call = nil
		err := ErrCallDropped
		if previous != nil && previous.technology == plan.technology && slices.Equal(previous.cellSettings, plan.cellSettings) &&
			slices.Equal(previous.uplink, plan.uplink) {
			err = s.retune(ctx, previous.onChannel != plan.onChannel)
		}
		if errors.Is(err, ErrCallDropped) {
			err = s.establish(ctx, t.config)
		}
		if err == nil {
			t.call, t.confirmed = &plan, true
		}
		return err
	}), t.Off)
}

// Check fails with ErrCallDropped unless the call is still up. A dropped call looks like low SAR.
func (t *Tester) Check(ctx context.Context) error {
	return t.do(ctx, func(l *dialogue.Line) error {
		if t.call == nil {
			return wire.Final(ErrCallDropped)
		}
		s := signalling{line: l, plan: *t.call}
		if err := s.checkUp(ctx); err != nil || t.confirmed {
			return err
		}
		err := s.confirm(ctx, t.call.held())
		t.confirmed = err == nil
		return err
	})
}

// Off ends the call and switches off the cell of every technology, whoever switched it on.
func (t *Tester) Off(ctx context.Context) error {
	return t.do(ctx, func(l *dialogue.Line) error {
		t.call = nil
		return signalling{line: l, pace: t.pace}.allOff(ctx)
	})
}
