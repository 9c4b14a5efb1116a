package validate

import (
	"context"
	"fmt"
	"slices"
	"time"

	"sard/exposure"
	"sard/postproc"
	"sard/record"
)

// wallTable measures what depends on this computer, one thing at a time. It returns the results of its own studies too.
func wallTable(ctx context.Context, fields []field, compared []*result) (Table, []*result, error) {
	table := Table{Title: "On this computer", Columns: []string{"value"}}
	decisions, err := decisionTimes(compared)
	if err != nil {
		return table, nil, err
	}
	table.add("choosing the next points: mean, ms", len(decisions), nil, milliseconds(sum(decisions))/float64(len(decisions)))
	table.add("choosing the next points: longest, ms", len(decisions), atMost(20), milliseconds(slices.Max(decisions)))

	one := study{fields: fields[:1], levels: []float64{0.5}, channels: 1, rules: exposure.FCCKDB447498, strategy: record.StrategySmart, seed: 1}
	paced := one
	paced.speed = 1
	var results []*result
	for _, s := range []study{hundredTests(fields), one, paced} {
		r, err := s.run(ctx)
		if err != nil {
			return table, nil, err
		}
		results = append(results, r)
	}
	long, needed, timed := results[0], results[1], results[2]
	table.add(fmt.Sprintf("a campaign of %d tests at full speed, s", len(long.tests)), 1, atMost(60), long.wall.Seconds())
	table.add("its predicted bench time: error, %", 1, atMost(10), percentOff(long.predicted, long.seconds))
	table.add("wall time at --speed 1, over the time that the bench needs", 1, atMost(1.03), timed.wall.Seconds()/needed.seconds)
	return table, results, nil
}

// hundredTests has as many positions as it takes, all too low for a repeat.
func hundredTests(fields []field) study {
	const tests = 100
	levels := slices.Repeat(benchTimeLevels[:4], tests)[:(tests+len(fields)-1)/len(fields)]
	return study{fields: fields, levels: levels, channels: 1, rules: exposure.FCCKDB447498, strategy: record.StrategySmart, seed: 1}
}

// decisionTimes replays the kept runs, and times each order that follows from a test's readings.
// It takes the least of three replays, as the computer may be called away during one.
func decisionTimes(results []*result) (least []time.Duration, err error) {
	for range 3 {
		var times []time.Duration
		for _, r := range results {
			if times, err = appendDecisionTimes(times, r.records); err != nil {
				return nil, err
			}
		}
		for i := range least {
			times[i] = min(times[i], least[i])
		}
		least = times
	}
	return least, nil
}

func appendDecisionTimes(times []time.Duration, records []record.Record) ([]time.Duration, error) {
	var run postproc.Run
	for _, rec := range records {
		if rec.Order != nil && rec.Order.Left == nil {
			began := time.Now()
			if _, err := run.Decide(); err != nil {
				return nil, err
			}
			times = append(times, time.Since(began))
		}
		if err := run.Apply(rec); err != nil {
			return nil, err
		}
	}
	return times, nil
}

func sum(times []time.Duration) (total time.Duration) {
	for _, t := range times {
		total += t
	}
	return total
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
