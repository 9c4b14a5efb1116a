// Package operator is the simulated operator. It reads a bench's prompts on NATS as any client does,
// does to the simulated device what they ask, and confirms them.
package operator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	hilsim "sard/hil-sim"
	"sard/internal/service/bus"
	"sard/record"
)

const name = "simulated operator"

// Attend answers prompts until ctx ends. One that it fails on is tried again, as the bench goes on showing it.
func Attend(ctx context.Context, conn *bus.Conn, bench string, hands *hilsim.Control, log zerolog.Logger) {
	for ctx.Err() == nil {
		answered := ""
		for snapshot, err := range conn.Watch(ctx, bench) {
			prompt := snapshot.Prompt
			if err != nil || prompt == nil || prompt.ID == answered {
				continue
			}
			err = Obey(ctx, hands, prompt)
			if err == nil {
				_, err = conn.Command(ctx, bench, record.VerbConfirm, record.Command{Prompt: prompt.ID, By: name})
			}
			answered = prompt.ID
			if err != nil {
				log.Debug().Err(err).Msg("the simulated operator could not answer a prompt")
				break
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(200 * time.Millisecond):
		}
	}
}

// Obey does to the simulated bench what a prompt asks.
func Obey(ctx context.Context, hands *hilsim.Control, p *record.Prompt) error {
	var transmission hilsim.Transmission
	if p.Signal != nil {
		transmission = transmissionOf(*p.Signal)
	}
	switch p.Action {
	case record.ActionClear, record.ActionRepair:
		return hands.Release(ctx)
	case record.ActionPlace:
		at := p.Placement
		return hands.Place(ctx, hilsim.Placement{Position: at.Position, Phantom: at.Phantom,
			SeparationMM: at.SeparationMM, CentreMM: at.CentreMM, Accessory: at.Accessory})
	case record.ActionDipole:
		return hands.Dipole(ctx, p.Placement.Phantom, transmission.FreqMHz)
	case record.ActionCable:
		return errors.Join(hands.Unkey(ctx), hands.Prepare(ctx, transmission), hands.Cable(ctx))
	case record.ActionMode:
		return hands.Prepare(ctx, transmission)
	case record.ActionKey:
		return hands.Key(ctx, transmission)
	case record.ActionUnkey:
		return hands.Unkey(ctx)
	case record.ActionSteady:
		return hands.Steady(ctx)
	case record.ActionAverage:
		return hands.Average(ctx, requestsOf(p.Log))
	}
	return fmt.Errorf("it does not know how to %q", p.Action)
}

func transmissionOf(s record.Signal) hilsim.Transmission {
	return hilsim.Transmission{
		Radio: s.Radio, Antenna: s.AntennaName(), State: s.State, Mode: s.Mode,
		FreqMHz: s.FreqMHz, TuneUpDBm: s.TuneUpDBm, DutyCycle: s.DutyCycle, ByHand: s.Uplink.ByHand,
	}
}

// requestsOf returns those that are the operator's to play.
func requestsOf(log *record.Log) (requests []hilsim.Request) {
	if !log.ByOperator {
		return nil
	}
	for _, r := range log.Requests {
		request := hilsim.Request{Seconds: r.Seconds, PowerDBm: r.PowerDBm}
		if !r.Off {
			request.Transmission = new(transmissionOf(log.Parts[r.Part].Signal))
		}
		requests = append(requests, request)
	}
	return requests
}
