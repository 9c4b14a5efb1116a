package world

import (
	"flag"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"text/tabwriter"

	"sard/record"
)

var (
	// The default seeds have worlds that take few scans, and none that runs in real time.
	firstSeed   = flag.Int64("first", 34, "the seed of the first world")
	onlyTrouble = flag.String("trouble", "", "give every world the trouble of this `name`")
	showAll     = flag.Bool("stories", false, "print every world, not only the bad ones")
)

const (
	// margin is how far over a limit a device may be and still pass, since no measurement is exact.
	margin = 1.1
	// minPassShare of the sound devices under the limit must pass.
	minPassShare = 0.98
)

func TestMain(m *testing.M) {
	// The worlds make much garbage and keep little, so collecting less often saves a fifth of the time.
	debug.SetGCPercent(400)
	m.Run()
}

// ending is how a world came out.
type ending string

const (
	fullPass    ending = "full pass"
	partialPass ending = "partial pass"
	failed      ending = "fail"
	incomplete  ending = "incomplete"
	refused     ending = "refused"
)

// outcome is what sard made of a world.
type outcome struct {
	ending  ending
	reasons []string
	// everPassed is set if any of the world's runs was a full pass, be it not the last.
	everPassed bool
	// breaches are faults other than the verdict's, such as a contact with the phantom.
	breaches []string
}

func (o *outcome) refuse(err error) { o.ending, o.reasons = refused, []string{err.Error()} }

func (o *outcome) conclude(verdict record.Outcome, full bool, reasons []string) {
	o.reasons = reasons
	switch {
	case verdict == record.OutcomePass && full:
		o.ending, o.everPassed = fullPass, true
	case verdict == record.OutcomePass:
		o.ending = partialPass
	case verdict == record.OutcomeFail:
		o.ending = failed
	default:
		o.ending = incomplete
	}
}

func (o *outcome) breach(format string, args ...any) {
	o.breaches = append(o.breaches, fmt.Sprintf(format, args...))
}

// The columns of the table, beside the endings.
const (
	allWorlds, over, wronglyPassed = "worlds", "over", "over, passed"
	due, duePassed                 = "sound, under", "of those passed"
	total                          = "all"
)

var columns = []string{
	allWorlds, string(fullPass), string(partialPass), string(failed), string(incomplete), string(refused), over, wronglyPassed, due, duePassed,
}

// tally judges outcomes, and counts them by trouble. It is safe for concurrent use.
type tally struct {
	t      *testing.T
	mu     sync.Mutex
	counts map[string]map[string]int
}

// newTally skips a test that does not have the trouble which the flag names.
func newTally(t *testing.T, onBench bool) *tally {
	if name := *onlyTrouble; name != "" && !slices.Contains(troubleNames(onBench), name) {
		if !slices.Contains(troubleNames(!onBench), name) {
			t.Fatalf("no trouble is named %q; choose from: %s", name, strings.Join(troubleNames(onBench), ", "))
		}
		t.Skipf("only the other test has the trouble %s", name)
	}
	return &tally{t: t, counts: map[string]map[string]int{total: {}}}
}

func (c *tally) add(w *world, o outcome) {
	isOver, isDue := w.truth.ratio > margin, w.sound() && w.truth.ratio <= 1
	account := func() string { return fmt.Sprintf("%v%s: %q", w, o.ending, o.reasons[:min(4, len(o.reasons))]) }
	switch {
	case isOver && o.everPassed:
		c.t.Errorf("WRONG PASS: %s", account())
	case len(o.breaches) > 0:
		c.t.Errorf("BREACH %q: %s", o.breaches, account())
	case isDue && o.ending != fullPass:
		c.t.Logf("NO PASS: %s", account())
	case *showAll:
		c.t.Log(account())
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.counts[w.trouble.name] == nil {
		c.counts[w.trouble.name] = map[string]int{}
	}
	for column, holds := range map[string]bool{
		allWorlds: true, string(o.ending): true, over: isOver, wronglyPassed: isOver && o.everPassed,
		due: isDue, duePassed: isDue && o.ending == fullPass,
	} {
		if holds {
			c.counts[w.trouble.name][column]++
			c.counts[total][column]++
		}
	}
}

// finish prints the table, and fails the test if too few of the passes that were due came.
func (c *tally) finish() {
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "trouble\t%s\t\n", strings.Join(columns, "\t"))
	for _, name := range slices.Sorted(maps.Keys(c.counts)) {
		fmt.Fprint(table, name, "\t")
		for _, column := range columns {
			fmt.Fprint(table, c.counts[name][column], "\t")
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // a strings.Builder takes everything
	c.t.Logf("\n%s", &b)
	if all := c.counts[total]; float64(all[duePassed]) < minPassShare*float64(all[due]) {
		c.t.Errorf("only %d of the %d sound devices under the limit passed", all[duePassed], all[due])
	}
}
