package world

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	hilsim "sard/hil-sim"
	"sard/internal/service/instruments"
	"sard/internal/service/station"
	"sard/internal/trial/operator"
)

var (
	worlds  = flag.Int("worlds", 8, "how many worlds to take through the whole chain")
	keepDir = flag.String("keep", "", "keep each world's files and runs in this `folder`")
)

func TestWorldsThroughTheWholeChain(t *testing.T) {
	// A bench that is taken for real is driven in real time. It mostly waits, so many can run beside the others.
	const maxWaiting = 16
	working, waiting := make(chan struct{}, runtime.GOMAXPROCS(0)), make(chan struct{}, maxWaiting)
	tally := newTally(t, true)
	var running sync.WaitGroup
	for seed := *firstSeed; seed < *firstSeed+int64(*worlds); seed++ {
		w, slots := generate(seed, true, *onlyTrouble), working
		if w.script.realBench {
			slots = waiting
		}
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			o, err := w.live(t.Context())
			if err != nil {
				o.breach("%v", err)
			}
			tally.add(w, o)
		})
	}
	running.Wait()
	tally.finish()
}

// live sets up the world's laboratory, and has the operator follow the script. An error is the test's own, or a hang.
func (w *world) live(ctx context.Context) (outcome, error) {
	const patience = 15 * time.Minute
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	l := &laboratory{world: w, outcome: outcome{ending: incomplete}}
	c, err := w.file.parse()
	if err != nil {
		l.refuse(err)
		return l.outcome, nil
	}
	l.dir, err = os.MkdirTemp(*keepDir, fmt.Sprintf("world-%d-", w.seed))
	if err != nil {
		return l.outcome, err
	}
	if *keepDir == "" {
		defer os.RemoveAll(l.dir)
	}
	simulation, err := instruments.Simulate(ctx, w.scene(), hilsim.Options{SerialOverTCP: true})
	if err != nil {
		return l.outcome, err
	}
	defer simulation.Close()
	l.hands, err = hilsim.Dial(ctx, simulation.Addresses().Control)
	if err != nil {
		return l.outcome, err
	}
	defer l.hands.Close()
	if err := l.writeFiles(simulation); err != nil {
		return l.outcome, err
	}
	l.station, err = station.Open(ctx, station.Options{Bench: l.benchPath(), Observe: l.observer(ctx)})
	if err != nil {
		return l.outcome, err
	}
	defer l.station.Close()
	if w.script.realBench {
		l.helpers.Go(func() { operator.Attend(ctx, l.station.Conn, l.station.Name, l.hands, zerolog.Nop()) })
	}
	defer l.helpers.Wait()
	defer cancel()
	err = l.work(ctx, c)
	if contacts := simulation.Contacts(); len(contacts) > 0 {
		l.breach("the probe touched a phantom: %+v", contacts)
	}
	if ctx.Err() != nil {
		l.breach("the world had not ended after %v", patience)
	}
	return l.outcome, err
}

func (l *laboratory) benchPath() string { return filepath.Join(l.dir, "bench.yaml") }

func (l *laboratory) writeFiles(simulation *instruments.Simulation) error {
	var b strings.Builder
	if err := simulation.WriteFile(&b); err != nil {
		return err
	}
	l.benchText = b.String()
	edits := []*edit{dateLiquid(l.script.liquidAgeDays), l.script.editAtStart}
	if l.script.realBench {
		edits = append(edits, hideSimulator)
	}
	if err := l.edit(edits...); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(l.dir, "campaign.yaml"), l.file.text(), 0o600)
}
