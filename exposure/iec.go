package exposure

import (
	"fmt"
	"math"
)

// These are the channels of IEC 62209, which the EU and Canada follow.

const iecClause = "IEC 62209"

// iecChannelCount is the number of test channels in a band.
func iecChannelCount(bandMHz [2]float64) int {
	switch share := 2 * (bandMHz[1] - bandMHz[0]) / (bandMHz[0] + bandMHz[1]); {
	case atMost(share, 0.01):
		return 1
	case atMost(share, 0.10):
		return 3
	default:
		return 2*int(math.Ceil(10*share-slack)) + 1
	}
}

// iecChannels tests the other channels wherever the middle one is within 3 dB of the limit.
// Where the KDB's steps are accepted too, their lower levels for wide bands hold.
func iecChannels(c Condition, widthMHz float64, trials []Trial) []Decision {
	const fact = "IEC 62209 tests the other channels wherever the middle one is within 3 dB of the limit"
	level1g := baseLimit / 2
	if c.Rules.Set().AcceptsKDBSteps {
		level1g, _ = bandLevel(widthMHz)
	} else if c.Population == Occupational {
		level1g *= occupationalFactor
	}
	rest := c.after(iecClause, trials[0], level1g)
	if rest.Need == Reduced {
		rest.Unconfirmed = []string{fact}
	}
	if rest.Need == Reduced && atMost(rest.Level, rest.Value) {
		rest.Need = Required // exactly 3 dB is within 3 dB
	}
	return c.withOffsets(trials, rest)
}

// AtHighestPosition is the decision on a band's other channels in the position where its middle channel is highest.
// settled is false while another position may prove higher.
func (c Condition) AtHighestPosition(middle Trial, settled bool) Decision {
	if !settled {
		return Decision{Code: "highest-position", Reason: iecClause + ": needed if this stays the band's highest position"}
	}
	return Decision{Need: Required, Code: "highest-position",
		Reason: fmt.Sprintf("%s: with %s W/kg on %s, this is the band's highest position", iecClause, num(middle.SAR), middle.Name)}
}

func (c Condition) everyMode() Decision {
	return Decision{Need: Required, Code: "every-mode", Reason: iecClause + " tests every mode in every position"}
}
