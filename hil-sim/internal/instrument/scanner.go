package instrument

import (
	"fmt"
	"strconv"
	"strings"

	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

const switchSeconds = 0.005

// scanner is a Keithley's relay card.
type scanner struct {
	world       *world.World
	first, last int
	labelFormat string
	// closed is 0 when every relay is open.
	closed           int
	list             []int
	selection, start string
}

func newScanner(w *world.World, model int) scanner {
	if model == 2700 {
		return scanner{world: w, first: 101, last: 120, labelFormat: "%03d", start: "IMM"}
	}
	return scanner{world: w, first: 1, last: 10, labelFormat: "%02d", start: "IMM"}
}

func (s *scanner) register(p *scpi.Parser) {
	p.Set("ROUTe:CLOSe", func(args string) *scpi.Error {
		channels, err := parseList(args, s.first, s.last)
		if err != nil {
			return err
		}
		if len(channels) != 1 {
			return scpi.ErrRange
		}
		s.close(channels[0])
		return nil
	})
	p.Report("ROUTe:CLOSe:[STATe]", func() string {
		if s.closed == 0 {
			return formatList()
		}
		return formatList(s.closed)
	})
	p.Do("ROUTe:OPEN:ALL", func() { s.close(0) })
	p.Set("ROUTe:SCAN:[INTernal]", func(args string) *scpi.Error {
		channels, err := parseList(args, s.first, s.last)
		if err == nil {
			s.list = channels
		}
		return err
	})
	p.Report("ROUTe:SCAN:[INTernal]", func() string { return formatList(s.list...) })
	p.Choice("ROUTe:SCAN:LSELect", &s.selection, "INTernal|NONE")
	p.Choice("ROUTe:SCAN:TSOurce", &s.start, "IMMediate")
}

func (s *scanner) close(channel int) {
	if channel != s.closed {
		s.closed = channel
		s.world.Clock.Spend(switchSeconds)
	}
}

// step closes the channel for a sample, if a scan is selected.
func (s *scanner) step(sample int) {
	if s.selection == "INT" && len(s.list) > 0 {
		s.close(s.list[sample%len(s.list)])
	}
}

func (s *scanner) label() string { return fmt.Sprintf(s.labelFormat, s.closed) }

// parseList reads a channel list such as (@1:3,5).
func parseList(args string, first, last int) (channels []int, _ *scpi.Error) {
	inner, opened := strings.CutPrefix(args, "(@")
	inner, closed := strings.CutSuffix(inner, ")")
	if !opened || !closed {
		return nil, scpi.ErrDataType
	}
	for item := range strings.SplitSeq(strings.ReplaceAll(inner, " ", ""), ",") {
		low, high, isSpan := strings.Cut(item, ":")
		if !isSpan {
			high = low
		}
		from, errFrom := strconv.Atoi(low)
		to, errTo := strconv.Atoi(high)
		if errFrom != nil || errTo != nil {
			return nil, scpi.ErrDataType
		}
		if from < first || to > last || from > to {
			return nil, scpi.ErrRange
		}
		for ; from <= to; from++ {
			channels = append(channels, from)
		}
	}
	return channels, nil
}

func formatList(channels ...int) string {
	items := make([]string, len(channels))
	for i, channel := range channels {
		items[i] = strconv.Itoa(channel)
	}
	return "(@" + strings.Join(items, ",") + ")"
}
