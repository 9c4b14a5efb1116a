package validate

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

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
	table.add("choosing the next points: mean, ms", len(decisions), nil, stat.Mean(decisions, nil))
	table.add("choosing the next points: longest, ms", len(decisions), atMost(20), slices.Max(decisions))

	one := smartStudy(fields[:1], []float64{0.5})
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

// hundredTests has enough positions for 100 tests. Their SAR is too low for the rules to ask for a repeat.
func hundredTests(fields []field) study {
	const tests = 100
	levels := slices.Repeat(benchTimeLevels[:4], tests)[:(tests+len(fields)-1)/len(fields)]
	return smartStudy(fields, levels)
}

func smartStudy(fields []field, levels []float64) study {
	return study{fields: fields, levels: levels, channels: 1, rules: exposure.FCCKDB447498, strategy: record.StrategySmart, seed: 1}
}

// decisionTimes replays the kept runs, and gives the milliseconds to decide each order that follows from a test's readings.
// It takes the fastest of three replays, because other processes may slow one.
func decisionTimes(results []*result) (fastest []float64, err error) {
	for range 3 {
		var times []float64
		for _, r := range results {
			if times, err = appendDecisionTimes(times, r.records); err != nil {
				return nil, err
			}
		}
		for i := range fastest {
			times[i] = min(times[i], fastest[i])
		}
		fastest = times
	}
	return fastest, nil
}

func appendDecisionTimes(times []float64, records []record.Record) ([]float64, error) {
	var run postproc.Run
	for _, rec := range records {
		if rec.Order != nil && rec.Order.Left == nil {
			began := time.Now()
			if _, err := run.Decide(); err != nil {
				return nil, err
			}
			times = append(times, 1000*time.Since(began).Seconds())
		}
		if err := run.Apply(rec); err != nil {
			return nil, err
		}
	}
	return times, nil
}
