package hilsim

import (
	"cmp"
	"context"

	"sard/hil-sim/internal/world"
)

// TimeAveraging is the algorithm with which the device holds its mean power down, once the operator has switched it on.
// The sources' fields are those at the steady power, which is their conducted_dbm.
type TimeAveraging struct {
	// HeadroomDB is how far its maximum lies above the steady power. Default 4.
	HeadroomDB *float64 `json:"headroom_db,omitempty"`
	// WindowSeconds is the time that it averages over. Default: the FCC's, by frequency.
	WindowSeconds float64 `json:"window_seconds,omitempty"`
	// OvershootPercent makes it faulty: it lets the mean rise so far above the steady power.
	OvershootPercent float64 `json:"overshoot_percent,omitempty"`
	// Forgets makes it faulty: it starts afresh with each new transmission, as after a handover or a dropped call.
	Forgets bool `json:"forgets,omitempty"`
}

func (t TimeAveraging) resolve() world.Averaging {
	return world.Averaging{HeadroomDB: *cmp.Or(t.HeadroomDB, new(4.0)), WindowSeconds: t.WindowSeconds,
		OvershootPercent: t.OvershootPercent, Forgets: t.Forgets}
}

func (t TimeAveraging) validate() error {
	return checkLimits(limit{"headroom_db", t.resolve().HeadroomDB, 0, 20}, limit{"window_seconds", cmp.Or(t.WindowSeconds, 1), 1, 3600},
		limit{"overshoot_percent", t.OvershootPercent, 0, 10_000}).Err()
}

// Request is a power that the operator asks the device for.
type Request struct {
	// Transmission is nil for a time with the transmitter off.
	Transmission *Transmission `json:"transmission,omitempty"`
	Seconds      float64       `json:"seconds"`
	// PowerDBm is nil for the maximum.
	PowerDBm *float64 `json:"power_dbm,omitempty"`
}

// Average ends a keyed transmission, and switches the device's time averaging on. The requests, if any, are played from now.
func (c *Control) Average(ctx context.Context, requests []Request) error {
	return c.tell(ctx, "average", script{requests})
}

// Steady ends a keyed transmission, and switches the device's time averaging off.
func (c *Control) Steady(ctx context.Context) error { return c.tell(ctx, "steady", nil) }

type script struct {
	Requests []Request `json:"requests"`
}

func (b *Bench) average(s script) error {
	var requests []world.Request
	for _, r := range s.Requests {
		request := world.Request{Seconds: r.Seconds, PowerDBm: r.PowerDBm}
		err := checkLimits(limit{"seconds", r.Seconds, 0, 1e6}).Err()
		if err == nil && r.Transmission != nil {
			err = r.Transmission.apply(func(t world.Transmission) { request.Transmission = &t }, 1)
		}
		if err != nil {
			return err
		}
		requests = append(requests, request)
	}
	b.world.Average(b.averaging, requests)
	return nil
}
