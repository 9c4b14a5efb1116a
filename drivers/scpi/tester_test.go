package scpi

import (
	"errors"
	"slices"
	"testing"

	"sard/drivers/internal/playback"
)

const (
	gsmState   = "FETCh:GSM:SIGN:CSWitched:STATe?"
	wcdmaState = "FETCh:WCDMa:SIGN:CSWitched:STATe?"
	lteState   = "FETCh:LTE:SIGN:PSWitched:STATe?"
)

func same(header, value string) steps { return lf.Confirm(header, value, value) }

func cell(node, state string) steps {
	header := "SOURce:" + node + ":SIGN:CELL:STATe"
	return slices.Concat(lf.Set(header+" "+state), lf.Get(header+":ALL?", state+",PEND"), lf.Get(header+":ALL?", state+",ADJ"))
}

var (
	cmwOpens = hello("Rohde&Schwarz,CMW,1201.0002k50/1,3.7.171")
	allOff   = slices.Concat(
		refuse("CALL:GSM:SIGN:CSWitched:ACTion DISConnect", `-221,"Settings conflict"`), cell("GSM", "OFF"),
		lf.Set("CALL:WCDMa:SIGN:CSWitched:ACTion DISConnect"), cell("WCDMa", "OFF"),
		lf.Set("CALL:LTE:SIGN:PSWitched:ACTion DISConnect"), cell("LTE", "OFF"))
	gsmAtFull = same("CONFigure:GSM:SIGN:RFSettings:PCL:TCH:CSWitched", "0")
	noDTX     = lf.Get("CONFigure:GSM:SIGN:CELL:DTX?", "OFF")
	gsmUp     = lf.Get(gsmState, "CEST")
	gsmCalls  = slices.Concat(allOff,
		same("CONFigure:GSM:SIGN:BAND:BCCH", "G19"), same("CONFigure:GSM:SIGN:RFSettings:CHANnel:TCH", "661"),
		same("CONFigure:GSM:SIGN:CELL:DTX", "OFF"), gsmAtFull,
		lf.Set("CONFigure:GSM:SIGN:RFSettings:LEVel:TCH -80.0"), cell("GSM", "ON"),
		lf.Get(gsmState, "ON"), lf.Get(gsmState, "SYNC"), lf.Set("CALL:GSM:SIGN:CSWitched:ACTion CONNect"),
		lf.Get(gsmState, "CONN"), lf.Get(gsmState, "ALER"), gsmUp, gsmAtFull, gsmUp)
	pcs661 = Call{Technology: "gsm", Band: "1900", Channel: 661}
)

func connected(t *testing.T, call Call, scripts ...steps) *Tester {
	t.Helper()
	address := playback.Serve(t, cmwOpens, slices.Concat(scripts...))
	tester := opened(OpenTester(t.Context(), TesterConfig{Model: "cmw500", Address: address}, atOnce))(t)
	if err := tester.Connect(t.Context(), call); err != nil {
		t.Fatal(err)
	}
	return tester
}

func TestGSMCallChangesChannelAndDrops(t *testing.T) {
	tester := connected(t, pcs661, gsmCalls,
		gsmUp, same("CONFigure:GSM:SIGN:RFSettings:CHANnel:TCH", "512"), noDTX, gsmUp, gsmAtFull, gsmUp,
		gsmUp, lf.Get(gsmState, "SYNC"),
		lf.Clear(), lf.Get(gsmState, "SYNC"), gsmCalls, allOff)
	if err := errors.Join(tester.Connect(t.Context(), Call{Technology: "gsm", Band: "1900", Channel: 512}), tester.Check(t.Context())); err != nil {
		t.Error(err)
	}
	if err := tester.Check(t.Context()); !errors.Is(err, ErrCallDropped) {
		t.Error(err)
	}
	if err := errors.Join(tester.Connect(t.Context(), pcs661), tester.Off(t.Context())); err != nil {
		t.Error(err)
	}
	if err := tester.Check(t.Context()); !errors.Is(err, ErrCallDropped) {
		t.Errorf("after Off: %v", err)
	}
}

func TestACallOnAnotherChannelAfterALostLinkIsDropped(t *testing.T) {
	tester := connected(t, pcs661, gsmCalls, steps{{Expect: gsmState + ";:SYST:ERR?\n", Hangup: true}}, cmwOpens, gsmUp,
		lf.Get("CONFigure:GSM:SIGN:BAND:BCCH?", "G19"), noDTX, lf.Get("CONFigure:GSM:SIGN:RFSettings:CHANnel:TCH?", "512"))
	if err := tester.Check(t.Context()); !errors.Is(err, ErrCallDropped) {
		t.Error(err)
	}
}

func TestWCDMACall(t *testing.T) {
	maxPower, up := same("CONFigure:WCDMa:SIGN:UL:TPC:SET", "ALL1"), lf.Get(wcdmaState, "CEST")
	connected(t, Call{Technology: "wcdma", Band: "1", Channel: 9750}, allOff,
		same("CONFigure:WCDMa:SIGN:CARRier:BAND", "OB1"), same("CONFigure:WCDMa:SIGN:RFSettings:CHANnel:UL", "9750"),
		lf.Confirm("CONFigure:WCDMa:SIGN:UL:MUEPower", "33", "3.300000E+001"), maxPower,
		lf.Set("CONFigure:WCDMa:SIGN:RFSettings:COPower -56.1"), cell("WCDMa", "ON"),
		lf.Get(wcdmaState, "REG"), lf.Set("CALL:WCDMa:SIGN:CSWitched:ACTion CONNect"), up, maxPower,
		lf.Get("CONFigure:WCDMa:SIGN:UL:TPC:STATe?", "TRAN"), lf.Get("CONFigure:WCDMa:SIGN:UL:TPC:STATe?", "MAXP"), up)
}

func TestLTECallNeedsRRC(t *testing.T) {
	maxPower, up := lf.Confirm("CONFigure:LTE:SIGN:UL:PUSCh:TPC:SET", "MAXPower", "MAXP"), lf.Get(lteState, "CEST")
	tester := connected(t, Call{Technology: "lte", Band: "41", Channel: 40620, BandwidthMHz: 20, Modulation: "16QAM", Blocks: 50, FirstBlock: 25},
		allOff,
		same("CONFigure:LTE:SIGN:DMODe", "TDD"), same("CONFigure:LTE:SIGN:PCC:BAND", "OB41"), same("CONFigure:LTE:SIGN:CELL:BANDwidth:DL", "B200"),
		same("CONFigure:LTE:SIGN:RFSettings:CHANnel:UL", "40620"),
		same("CONFigure:LTE:SIGN:CELL:PCC:ULDL", "0"), same("CONFigure:LTE:SIGN:CELL:PCC:SSUBframe", "5"),
		lf.Confirm("CONFigure:LTE:SIGN:CELL:CPRefix", "EXTended", "EXT"), lteSends("50,25,Q16,14"), maxPower,
		lf.Set("CONFigure:LTE:SIGN:DL:RSEPre:LEVel -80.0"), cell("LTE", "ON"),
		lf.Get(lteState, "ATT"), lf.Set("CALL:LTE:SIGN:PSWitched:ACTion CONNect"), up, maxPower,
		up, lf.Get("SENSe:LTE:SIGN:RRCState?", "CONN"), up, lf.Get("SENSe:LTE:SIGN:RRCState?", "IDLE"))
	if err := tester.Check(t.Context()); !errors.Is(err, ErrCallDropped) {
		t.Error(err)
	}
}

func TestOffPassesOverWhatIsNotInstalled(t *testing.T) {
	const undefined = `-113,"Undefined header"`
	address := playback.Serve(t, cmwOpens,
		refuse("CALL:GSM:SIGN:CSWitched:ACTion DISConnect", undefined), refuse("SOURce:GSM:SIGN:CELL:STATe OFF", undefined),
		lf.Set("CALL:WCDMa:SIGN:CSWitched:ACTion DISConnect"), cell("WCDMa", "OFF"),
		lf.Set("CALL:LTE:SIGN:PSWitched:ACTion DISConnect"), cell("LTE", "OFF"))
	tester := opened(OpenTester(t.Context(), TesterConfig{Model: "cmw500", Address: address}, atOnce))(t)
	if err := tester.Off(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestABadCallSendsNothing(t *testing.T) {
	tester := opened(OpenTester(t.Context(), TesterConfig{Model: "cmw500", Address: playback.Serve(t, cmwOpens)}, atOnce))(t)
	for _, call := range []Call{
		{Technology: "lte", Band: "7;*RST", BandwidthMHz: 20},
		{Technology: "lte", Band: "7", BandwidthMHz: 7},
		{Technology: "gsm", Band: "1900\n"},
		{Technology: "gsm", Band: "900", Channel: -1},
		{Technology: "nr", Band: "78"},
		{Technology: "gsm", Band: "900", Slots: 9},
		{Technology: "lte", Band: "7", BandwidthMHz: 5, Blocks: 20, FirstBlock: 6},
		{Technology: "lte", Band: "7", BandwidthMHz: 5, Modulation: "QPSK;*RST"},
	} {
		if err := tester.Connect(t.Context(), call); err == nil {
			t.Errorf("%+v connected", call)
		}
	}
}

func TestAPowerRequestKeepsTheCall(t *testing.T) {
	level := func(pcl string) steps { return same("CONFigure:GSM:SIGN:RFSettings:PCL:TCH:CSWitched", pcl) }
	// 3GPP TS 45.005: in the 1900 MHz band, level 4 is 22 dBm, and level 15 is 0 dBm.
	retune := slices.Concat(gsmUp, same("CONFigure:GSM:SIGN:RFSettings:CHANnel:TCH", "661"), noDTX, gsmUp)
	tester := connected(t, pcs661, gsmCalls, retune, level("4"), gsmUp, retune, level("15"), gsmUp)
	for _, dBm := range []float64{21, -20} {
		call := pcs661
		call.PowerDBm = &dBm
		if err := tester.Connect(t.Context(), call); err != nil {
			t.Error(err)
		}
	}
}

func TestAnLTERequestClosesTheLoop(t *testing.T) {
	const set = "CONFigure:LTE:SIGN:"
	power := slices.Concat(lf.Confirm(set+"RFSettings:EATTenuation:INPut", "0", "0.000000E+000"),
		lf.Confirm(set+"UL:PUSCh:TPC:CLTPower", "17.5", "1.750000E+001"), lf.Confirm(set+"UL:PUSCh:TPC:SET", "CLOop", "CLO"))
	up := lf.Get(lteState, "CEST")
	connected(t, Call{Technology: "lte", Band: "13", Channel: 23230, BandwidthMHz: 10, PowerDBm: new(17.5)}, allOff,
		same(set+"DMODe", "FDD"), same(set+"PCC:BAND", "OB13"), same(set+"CELL:BANDwidth:DL", "B100"), same(set+"RFSettings:CHANnel:UL", "23230"),
		lf.Confirm(set+"CELL:CPRefix", "NORMal", "NORM"), lteSends("1,25,QPSK,6"),
		power, lf.Set(set+"DL:RSEPre:LEVel -80.0"), cell("LTE", "ON"), up, up, power, up, lf.Get("SENSe:LTE:SIGN:RRCState?", "CONN"))
}

func lteSends(blocks string) steps {
	const set = "CONFigure:LTE:SIGN:"
	return slices.Concat(lf.Confirm(set+"CONNection:PCC:STYPe", "UDCHannels", "UDCH"), same(set+"CONNection:PCC:UDCHannels:UL", blocks),
		same(set+"UL:PMAX", "33"), same(set+"CONNection:ASEMission", "NS01"))
}

func TestFourSlotsMakeAPacketConnection(t *testing.T) {
	const set, packets, state = "CONFigure:GSM:SIGN:", "CONFigure:GSM:SIGN:CONNection:PSWitched:", "FETCh:GSM:SIGN:PSWitched:STATe?"
	tuned := slices.Concat(allOff, same(set+"BAND:BCCH", "G19"), same(set+"RFSettings:CHANnel:TCH", "661"))
	atFull, up := same(packets+"SCONfig:GAMMa:UL", "3,3,3,3,3,3,3,3"), lf.Get(state, "TBF")
	called := slices.Concat(atFull, lf.Set(set+"RFSettings:LEVel:TCH -80.0"), cell("GSM", "ON"),
		lf.Get(state, "ATT"), lf.Set("CALL:GSM:SIGN:PSWitched:ACTion CONNect"), up, atFull, up)
	call := pcs661
	call.Slots = 4
	connected(t, call, tuned, same(set+"CELL:PSDomain", "ON"), same(set+"CONNection:ASConfig", "OFF"),
		same(packets+"SERVice", "TMA"), same(packets+"TLEVel", "GPRS"), same(packets+"CSCHeme:UL", "C1"),
		lf.Confirm(packets+"SCONfig:ENABle:UL", "OFF,OFF,ON,ON,ON,ON,OFF,OFF", "0,0,1,1,1,1,0,0"), called)

	address := playback.Serve(t, cmwOpens, tuned, refuse(set+"CELL:PSDomain ON", `-113,"Undefined header"`), lf.Clear(), allOff, tuned, called)
	tester := opened(OpenTester(t.Context(), TesterConfig{Model: "cmw500", Address: address}, atOnce))(t)
	if err := tester.Connect(t.Context(), call); !errors.Is(err, ErrCannotSet) {
		t.Errorf("without the option for packets: %v", err)
	}
	call.ByHand = true
	if err := tester.Connect(t.Context(), call); err != nil {
		t.Error(err)
	}
}
