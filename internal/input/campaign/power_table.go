package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/problem"
	"sard/internal/base/table"
	"sard/internal/input/powertable"
)

// TuneUpColumns are the ways in which a table gives the top of the tune-up tolerance; see TuneUpOf.
var TuneUpColumns = powertable.TuneUpColumns

// RoundingDB is how far two statements of one power may differ.
const RoundingDB = powertable.RoundingDB

// TuneUpOf returns a row's tune-up limit: as it is stated, or as a power plus its tolerance.
// It returns nil if the row has neither.
func TuneUpOf(row table.Row) (dBm *float64, err error) {
	given := func(name string) *float64 {
		if row.Has(name) {
			return new(row.Number(name))
		}
		return nil
	}
	return powertable.TuneUpOf(given("tune-up limit"), given("tune-up"), row.Number("tolerance"))
}

// powerEntry is an entry of a power table, with the radio, antenna, state and mode that it names.
type powerEntry struct {
	*powertable.Entry
	radio *tableRadio
	at    Power
	// listsChannel is set for an entry of the conducted powers, whose channel is tested even if its cell is empty.
	listsChannel bool
}

// tableRadio is a radio that the tables are filling in.
type tableRadio struct {
	*Radio
	numbering numbering
	badBand   bool
	entries   []*powerEntry
	// isSimple is set for a radio with band_mhz and no powers, in a campaign with no states. It is given modes and antennas
	// only if its rows need them to be told apart.
	isSimple bool
	// definesModes is set once the tables give the radio its modes.
	definesModes bool
	// modes and powers have the index of each of the radio's, and modeNames the mode of each text.
	modes     map[string]int
	powers    map[[3]string]int
	modeNames map[[2]string]string
	// ownPowers is the number of rows of powers that the campaign gave.
	ownPowers int
	// duties marks the modes whose duty cycle comes from the tables.
	duties map[string]bool
}

// readEntries finds what each entry of a table is about.
func (n *tableNames) readEntries(path string, o powertable.Options) (entries []*powerEntry, err error) {
	o.ScopeOf = n.scopeOf
	read, err := powertable.Read(path, o)
	if err != nil {
		return nil, err
	}
	err = table.Each(read, func(e powertable.Entry) error {
		radio, err := n.radioOf(&e)
		if err != nil {
			return err
		}
		antenna, errAntenna := n.antennaOf(e.Antenna)
		states, errState := n.statesOf(e.State)
		for _, state := range states {
			entry := &powerEntry{&e, radio, Power{Antenna: antenna, State: state}, o.Conducted}
			entries, radio.entries = append(entries, entry), append(radio.entries, entry)
		}
		return cmp.Or(errAntenna, errState)
	})
	return entries, err
}

// settle decides, from all of a radio's entries, whether they give it antennas and modes.
func (r *tableRadio) settle(device *Device) {
	if len(r.entries) == 0 {
		return
	}
	first := ""
	for _, e := range r.entries {
		first = cmp.Or(first, e.at.Antenna)
	}
	isOther := func(e *powerEntry) bool { return e.at.Antenna != "" && e.at.Antenna != first }
	// A name that the device lacks may be the table's own for the radio's one antenna.
	isOwn := first == r.Antenna || r.isSimple && (r.Antenna == "" || device.Antenna(first) == nil)
	if isOwn && !r.NamesAntennas() && !slices.ContainsFunc(r.entries, isOther) {
		for _, e := range r.entries {
			e.at.Antenna = ""
		}
	}
	r.definesModes = len(r.Modes) == 0 && slices.ContainsFunc(r.entries, func(e *powerEntry) bool { return e.Mode != "" }) && r.needsModes()
}

func (e *powerEntry) putConducted() error {
	if e.ConductedDBm == nil && (!e.HasChannel() || !e.listsChannel) {
		return nil
	}
	ch, err := e.channel(false)
	if err != nil || e.ConductedDBm == nil {
		return err
	}
	return putOnce(&ch.ConductedDBm, *e.ConductedDBm, "conducted power")
}

func (e *powerEntry) putTuneUp() error {
	if e.TuneUpDBm == nil {
		return nil
	}
	return e.putLimit(*e.TuneUpDBm)
}

// putAbove gives an entry with an empty cell the limit above it, unless the campaign or another row gives it one.
func (e *powerEntry) putAbove() error {
	r := e.radio
	if e.AboveDBm == nil || e.TuneUpDBm != nil {
		return nil
	}
	if i, ok := r.modes[e.at.Mode]; ok && r.Modes[i].TuneUpDBm != nil && e.at.State == "" {
		return nil
	}
	for _, antenna := range []string{e.at.Antenna, ""} {
		if i, ok := r.powers[[3]string{antenna, e.at.State, e.at.Mode}]; ok && r.Powers[i].TuneUpDBm != nil {
			return nil
		}
	}
	if e.at.Mode == "" && e.at.State == "" && r.TuneUpDBm != nil {
		return nil
	}
	return e.putLimit(*e.AboveDBm)
}

func (e *powerEntry) putLimit(dBm float64) error {
	if !e.HasChannel() {
		limit, _ := e.radio.fields(e.at)
		return putOnce(limit, dBm, "tune-up limit")
	}
	ch, err := e.channel(true)
	if err != nil {
		return err
	}
	return putOnce(&ch.TuneUpDBm, dBm, "tune-up limit")
}

func putOnce(field **float64, dBm float64, what string) error {
	if given := *field; given != nil && math.Abs(*given-dBm) > RoundingDB {
		return fmt.Errorf("the %s of %.4g dBm is given as %.4g in the campaign or an earlier row; "+
			"keep one, or tell them apart by mode, antenna or state", what, dBm, *given)
	}
	if *field == nil {
		*field = &dBm
	}
	return nil
}

// fields returns where the radio keeps the limit and the channels of an antenna, a state and a mode. It adds a row of powers
// if need be.
func (r *tableRadio) fields(at Power) (limit **float64, channels *[]Channel) {
	key := [3]string{at.Antenna, at.State, at.Mode}
	i, known := r.powers[key]
	switch {
	case known:
	case at.Antenna != "" || at.State != "":
		i, r.powers[key], r.Powers = len(r.Powers), len(r.Powers), append(r.Powers, at)
	case at.Mode != "":
		m := &r.Modes[r.modes[at.Mode]]
		return &m.TuneUpDBm, &m.Channels
	default:
		return &r.TuneUpDBm, &r.Channels
	}
	return &r.Powers[i].TuneUpDBm, &r.Powers[i].Channels
}

// startChannels returns those that an empty list starts with. A radio that lists no channels gets default ones;
// with keepDefaults these are listed first, so that adding a channel does not remove them.
func (e *powerEntry) startChannels(keepDefaults bool) (channels []Channel) {
	r, bandwidthMHz, channels := e.radio, e.radio.BandwidthMHz, slices.Clone(e.radio.Channels)
	if i, ok := r.modes[e.at.Mode]; ok {
		bandwidthMHz = cmp.Or(r.Modes[i].BandwidthMHz, bandwidthMHz)
	}
	if e.at.Antenna == "" && e.at.State == "" && !r.definesModes {
		if keepDefaults && len(channels) == 0 {
			return r.numbering.unlisted(nil, bandwidthMHz)
		}
		return channels
	}
	if r.numbering.width(bandwidthMHz) != r.numbering.width(r.BandwidthMHz) {
		return nil
	}
	for i := range channels {
		channels[i].ConductedDBm, channels[i].TuneUpDBm = nil, nil
	}
	return channels
}

// channel returns the channel that the entry names, and adds it if it is new.
func (e *powerEntry) channel(keepDefaults bool) (*Channel, error) {
	r, n, named := e.radio, e.radio.numbering, Channel{Channel: e.Channel, FreqMHz: e.FreqMHz}
	switch {
	case r.badBand:
		return nil, fmt.Errorf("correct the band of %s first", r.Name)
	case e.at.Mode == "" && len(r.Modes) > 0:
		return nil, fmt.Errorf("%s has modes; name one in a column \"mode\"", r.Name)
	case !e.HasChannel():
		return nil, errors.New("the row has neither a channel nor a frequency; add one")
	}
	_, list := r.fields(e.at)
	if len(*list) == 0 {
		*list = e.startChannels(keepDefaults)
	}
	var faults problem.List
	wanted, _ := n.carrier(named, 0, &faults)
	for i, listed := range *list {
		sameNumber := named.FreqMHz == 0 && listed.Channel != nil && *listed.Channel == *named.Channel
		known, _ := n.carrier(listed, 0, new(problem.List))
		if !sameNumber && (len(faults) > 0 || math.Abs(known.FreqMHz-wanted.FreqMHz) > sameFreqMHz) {
			continue
		}
		if named.Channel != nil && listed.Channel != nil && *named.Channel != *listed.Channel {
			return nil, fmt.Errorf("%g MHz is channel %d of %s, not %d; correct the number or the frequency",
				known.FreqMHz, *listed.Channel, r.Name, *named.Channel)
		}
		return &(*list)[i], nil
	}
	fewEnough(&faults, "", len(*list)+1, maxChannels)
	if len(faults) > 0 {
		return nil, fmt.Errorf("%s: %s", r.Name, faults[0].Message)
	}
	*list = append(*list, named)
	return &(*list)[len(*list)-1], nil
}

// shareLimits states a limit once where all the channels of a new mode or row of powers have it.
// It then holds for the channels that the rules add, too.
func (r *tableRadio) shareLimits() {
	share := func(limit **float64, channels []Channel) {
		differs := func(ch Channel) bool { return ch.TuneUpDBm == nil || *ch.TuneUpDBm != *channels[0].TuneUpDBm }
		if *limit != nil || len(channels) == 0 || slices.ContainsFunc(channels, differs) {
			return
		}
		*limit = channels[0].TuneUpDBm
		for i := range channels {
			channels[i].TuneUpDBm = nil
		}
	}
	for i := r.ownPowers; i < len(r.Powers); i++ {
		share(&r.Powers[i].TuneUpDBm, r.Powers[i].Channels)
	}
	for i := 0; i < len(r.Modes) && r.definesModes; i++ {
		share(&r.Modes[i].TuneUpDBm, r.Modes[i].Channels)
	}
}
