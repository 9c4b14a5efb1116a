package hilsim

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sard/hil-sim/internal/world"
	"sard/internal/base/problem"
)

const maxControlLine = 1 << 20

// controlServer takes lines of "COMMAND [JSON]", and answers "ok JSON" or "error TEXT".
type controlServer struct{ bench *Bench }

// controlCommand runs within a request of the hub.
type controlCommand func(b *Bench, args string) (result any, err error)

type dipolePlacement struct {
	Phantom string  `json:"phantom"`
	FreqMHz float64 `json:"freq_mhz"`
}

type battery struct {
	LossDB float64 `json:"loss_db"`
}

var controlCommands = map[string]controlCommand{
	"seconds":  func(b *Bench, _ string) (any, error) { return b.world.Clock.Now(), nil },
	"speed":    func(b *Bench, _ string) (any, error) { return b.speed, nil },
	"contacts": func(b *Bench, _ string) (any, error) { return len(b.contacts()), nil },
	"unkey":    func(b *Bench, _ string) (any, error) { b.world.Unkey(); return nil, nil },
	"cable":    func(b *Bench, _ string) (any, error) { b.world.Cable(); return nil, nil },
	"release":  func(b *Bench, _ string) (any, error) { b.robot.Release(); return nil, b.hub.Replug() },
	"steady":   func(b *Bench, _ string) (any, error) { b.world.Steady(); return nil, nil },
	"average":  taking((*Bench).average),
	"inject":   taking((*Bench).inject),
	"step": taking(func(b *Bench, on bool) error {
		b.world.Clock.Step(on)
		return nil
	}),
	"place": taking(func(b *Bench, p Placement) error {
		return b.world.Place(p.Position, p.Accessory, p.Phantom, p.SeparationMM, p.CentreMM)
	}),
	"prepare": taking(func(b *Bench, t Transmission) error { return t.apply(b.world.Prepare, 0) }),
	"key":     taking(func(b *Bench, t Transmission) error { return t.apply(b.world.Key, 1) }),
	"battery": taking(func(b *Bench, state battery) error {
		err := checkLimits(limit{"loss_db", state.LossDB, 0, 100}).Err()
		if err == nil {
			b.world.SetBatteryLoss(state.LossDB)
		}
		return err
	}),
	"dipole": taking(func(b *Bench, d dipolePlacement) error {
		if err := checkLimits(limit{"freq_mhz", d.FreqMHz, 1, highestMHz}).Err(); err != nil {
			return err
		}
		return b.world.Dipole(d.Phantom, d.FreqMHz)
	}),
}

func taking[T any](run func(*Bench, T) error) controlCommand {
	return func(b *Bench, args string) (any, error) {
		var value T
		decoder := json.NewDecoder(strings.NewReader(args))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&value); err != nil {
			return nil, fmt.Errorf("follow the command with a JSON object: %w", err)
		}
		return nil, run(b, value)
	}
}

func (t Transmission) apply(to func(world.Transmission), lowestMHz float64) error {
	err := checkLimits(
		limit{"freq_mhz", t.FreqMHz, lowestMHz, highestMHz}, limit{"tune_up_dbm", t.TuneUpDBm, -100, 100}, limit{"duty_cycle", t.DutyCycle, 0, 1},
	).Err()
	if err == nil {
		to(world.Transmission(t))
	}
	return err
}

func (controlServer) Split(received []byte) int {
	if end := bytes.IndexByte(received, '\n'); end >= 0 || len(received) < maxControlLine {
		return end + 1
	}
	return len(received)
}

func (s controlServer) Answer(request []byte) []byte {
	result, err := s.run(strings.TrimSpace(string(request)))
	if err != nil {
		return []byte("error " + strings.ReplaceAll(err.Error(), "\n", "; ") + "\n")
	}
	return fmt.Appendf(nil, "ok %s\n", result)
}

func (s controlServer) run(line string) ([]byte, error) {
	name, args, _ := strings.Cut(line, " ")
	command := controlCommands[name]
	if command == nil {
		return nil, fmt.Errorf("unknown command; %s", problem.Suggest(name, slices.Sorted(maps.Keys(controlCommands))))
	}
	result, err := command(s.bench, args)
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}
