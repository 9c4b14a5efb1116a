package campaign

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const (
	gsm850  = "{name: G850, technology: gsm, band: 850}"
	wcdma   = "{name: W2, technology: wcdma, band: 2}, {name: W5, technology: wcdma, band: 5}"
	lte     = "{name: L2, technology: lte, band: 2}, {name: L25, technology: lte, band: 25}"
	lte13   = "{name: L13, technology: lte, band: 13}"
	nr41    = "{name: N41, technology: nr, band: n41}"
	wifi24  = "{name: W24, technology: wifi, band: 2.4}"
	wifi5   = "{name: W52, technology: wifi, band: 5.2}, {name: W58, technology: wifi, band: 5.8}"
	btBoth  = "{name: Classic, technology: bluetooth, band: classic}, {name: Smart, technology: bluetooth, band: le}"
	dsi     = "power_states: [{name: DSI 1, exposures: [head]}, {name: DSI 2, exposures: [body]}]\n"
	earFree = "power_states: [{name: receiver on, exposures: [head]}, {name: receiver off, exposures: [body]}]\n"
)

// loadTable loads a handset whose one table gives both the conducted powers and the limits.
func loadTable(t testing.TB, radios, more, file string, write func(path string) error) (*Campaign, error) {
	t.Helper()
	dir := t.TempDir()
	content := fmt.Sprintf("device: {name: d, category: handset, size_mm: [130, 65, 9]}\nrules: fcc-kdb447498\n"+
		"conducted_file: %s\ntune_up_file: %[1]s\nradios: [%s]\n%s", file, radios, more)
	if err := errors.Join(write(filepath.Join(dir, file)), os.WriteFile(filepath.Join(dir, "c.yaml"), []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
	return Load(filepath.Join(dir, "c.yaml"))
}

func loadCSV(t testing.TB, radios, more, content string) (*Campaign, error) {
	t.Helper()
	return loadTable(t, radios, more, "p.csv", func(path string) error { return os.WriteFile(path, []byte(content), 0o600) })
}

// powersOf has a line for each list of channels: what it is about, its limit, and channel=conducted<limit.
func powersOf(c *Campaign) string {
	var lines []string
	add := func(r Radio, p Power, keys string) {
		line := strings.Join(strings.Fields(fmt.Sprintf("%s %s %s %s", r.Name, p.Antenna, p.State, p.Mode)), " ") + keys + ":"
		if p.TuneUpDBm != nil {
			line += fmt.Sprint(" <", *p.TuneUpDBm)
		}
		for _, ch := range p.Channels {
			if ch.Channel != nil {
				line += fmt.Sprint(" ", *ch.Channel)
			} else {
				line += fmt.Sprint(" ", ch.FreqMHz, "MHz")
			}
			if ch.ConductedDBm != nil {
				line += fmt.Sprint("=", *ch.ConductedDBm)
			}
			if ch.TuneUpDBm != nil {
				line += fmt.Sprint("<", *ch.TuneUpDBm)
			}
		}
		if keys != "" || !strings.HasSuffix(line, ":") {
			lines = append(lines, line)
		}
	}
	for _, r := range c.Radios {
		add(r, Power{TuneUpDBm: r.TuneUpDBm, Channels: r.Channels}, "")
		for _, m := range r.Modes {
			p := Power{Mode: m.Name, TuneUpDBm: m.TuneUpDBm, Channels: m.Channels}
			m.Name, m.TuneUpDBm, m.Channels = "", nil, nil
			keys, _ := json.Marshal(m)
			add(r, p, " "+strings.NewReplacer(`"name":"",`, "", `"modulation":`, "", `"name":""`, "", `"`, "", "bandwidth_mhz", "bw").Replace(string(keys)))
		}
		for _, p := range r.Powers {
			add(r, p, "")
		}
	}
	return strings.Join(lines, "\n")
}

var layouts = []struct{ name, radios, more, table, want string }{
	{"GSM with frame averages", gsm850, "", `
GSM850,Burst Average Power (dBm),,,Tune-up Limit (dBm),Frame-Average Power (dBm),,,Tune-up Limit (dBm)
TX Channel,128,189,251,,128,189,251,
Frequency (MHz),824.2,836.4,848.8,,824.2,836.4,848.8,
GSM,32.1,32.2,32.3,33,23.1,23.2,23.3,24
GPRS 2 Tx slots,30.1,30.2,30.3,31,24.1,24.2,24.3,25
EDGE (8PSK) 4Tx,Not Required,NR,/,24,-,-,-,21`, `
G850 GSM {slots:1}: <33 128=32.1 189=32.2 251=32.3
G850 GPRS 2 Tx slots {slots:2}: <31 128=30.1 189=30.2 251=30.3
G850 EDGE (8PSK) 4Tx {slots:4}: <24 128 189 251`},
	{"GSM with the limits first", gsm850, "", `
Mode,,Tune up,Frame power (dBm),,Division factor,Tune up,Burst power (dBm),
,,(dBm),CH128,CH251,,(dBm),128/824.2MHz,251/848.8MHz
GPRS,1 Tx slot,24,23.1,23.3,-9.03,33,32.1,32.3
,3 Tx slots,25,24.1,24.3,-4.26,29.5,28.4,28.6`, `
G850 GPRS 1 Tx slot {slots:1}: <33 128=32.1 251=32.3
G850 GPRS 3 Tx slots {slots:3}: <29.5 128=28.4 251=28.6`},
	{"GSM with a column for each mode", gsm850, "", `
Maximum Burst-Averaged Output Power
,,Voice,GPRS,,
Band,Channel,CS (dBm),1 Tx Slot (dBm),2 Tx Slots (dBm),Tune-up (dBm)
GSM 850,190,32.5,32.4,31.2,33
Calculated Frame-Averaged Output Power
,,Voice,GPRS,,
Band,Channel,CS (dBm),1 Tx Slot (dBm),2 Tx Slots (dBm),Tune-up (dBm)
GSM 850,190,23.5,23.4,25.2,26`, `
G850 Voice {slots:1}: <33 190=32.5
G850 GPRS 1 Tx Slot {slots:1}: <33 190=32.4
G850 GPRS 2 Tx Slots {slots:2}: <33 190=31.2`},
	{"WCDMA bands side by side", wcdma, "", `
Band,,WCDMA II,,Tune-up Limit (dBm),WCDMA V,,Tune-up Limit (dBm)
TX Channel,,9262,9538,,4132,4233,
Rx Channel,,9662,9938,,4357,4458,
Frequency (MHz),,1852.4,1907.6,,826.4,846.6,
3GPP Rel 6,HSDPA Subtest-1,22.1,22.2,23,22.6,22.7,23.5
3GPP Rel 6,HSDPA Subtest-2,22,22.1,,22.5,22.6,
3GPP Rel 99,RMC 12.2Kbps,23.1,23.2,24,23.6,23.7,24.5
3GPP Rel 99,Turbo,20,20,21,/,/,/`, `
W2 RMC 12.2Kbps {}: <24 9262=23.1 9538=23.2
W2 HSDPA Subtest-1 {secondary:true}: <23 9262=22.1 9538=22.2
W2 HSDPA Subtest-2 {secondary:true}: <23 9262=22 9538=22.1
W2 Turbo {}: <21 9262=20 9538=20
W5 RMC 12.2Kbps {}: <24.5 4132=23.6 4233=23.7
W5 HSDPA Subtest-1 {secondary:true}: <23.5 4132=22.6 4233=22.7
W5 HSDPA Subtest-2 {secondary:true}: <23.5 4132=22.5 4233=22.6`},
	{"HSPA with no RMC", wcdma, "", `
Band,Mode,Subtest,UARFCN,Avg Pwr (dBm),MPR,Tune-up (dBm)
UMTS Band 2,HSDPA,1,9400,22.1,0,23
,,2,9400,22,0,23
WCDMA 850,HSUPA,1,4183,21,1,22`, `
W2 HSDPA subtest 1 {}: <23 9400=22.1
W2 HSDPA subtest 2 {}: <23 9400=22
W5 HSUPA subtest 1 {}: <22 4183=21`},
	{"LTE in blocks by bandwidth", lte, "", `
<LTE Band 25>
BW [MHz],Modulation,RB Size,RB Offset,Power Low Ch. / Freq.,Power High Ch. / Freq.,Tune-up limit (dBm),MPR (dB)
Channel,,,,26140,26590,,
Frequency (MHz),,,,1860,1905,,
20,QPSK,1,0,23.1,23.2,24,0
,,1,49,23.3,23.4,,
,16QAM,100,0,21.1,21.2,22,2
Channel,,,,26047,26683,Tune-up limit (dBm),MPR (dB)
Frequency (MHz),,,,1850.7,1914.3,,
1.4,QPSK,3,1,23,22.9,24,0
LTE Band 2
Bandwidth,Modulation,RB size,RB offset,Channel,Channel,Tune up (dBm)
,,,,18700,19100,
20MHz,QPSK,50,25,22.1,22.2,23`, `
L2 20MHz QPSK 50@25 {bw:20,qpsk,rb_size:50,rb_offset:25}: <23 18700=22.1 19100=22.2
L25 20M QPSK 1@0 {bw:20,qpsk,rb_size:1}: <24 26140=23.1 26590=23.2
L25 20M QPSK 1@49 {bw:20,qpsk,rb_size:1,rb_offset:49}: <24 26140=23.3 26590=23.4
L25 20M 16QAM 100@0 {bw:20,qam,rb_size:100}: <22 26140=21.1 26590=21.2
L25 1.4M QPSK 3@1 {bw:1.4,qpsk,rb_size:3,rb_offset:1}: <24 26047=23 26683=22.9`},
	{"LTE with one channel, and the bandwidth in a title", lte13, "", `
LTE Band 13 Conducted Powers - 10 MHz Bandwidth (dBm)
Modulation,RB Size,RB Offset,Low,Mid,High,Target,Tolerance (dB)
,Channel,,,23230,,,
,Frequency (MHz),,,782,,,
QPSK,1,0,/,23.4,/,23,±1`, `
L13 10 MHz QPSK 1@0 {bw:10,qpsk,rb_size:1}: <24 23230=23.4`},
	{"LTE with a column for each modulation", lte13, "", `
Bandwidth,RB allocation,Frequency (MHz),QPSK,,16QAM,
,,,Measured (dBm),Tune-up (dBm),Measured (dBm),Tune-up (dBm)
5MHz,1RB-High (24),784.5 (23255),23.1,24,22.1,23
,,779.5 (23205),23.2,24,22.2,23`, `
L13 5MHz 1RB-High (24) QPSK {bw:5,qpsk,rb_size:1,rb_offset:24}: <24 23255=23.1 23205=23.2
L13 5MHz 1RB-High (24) 16QAM {bw:5,qam,rb_size:1,rb_offset:24}: <23 23255=22.1 23205=22.2`},
	{"NR with a pair of columns for each state", nr41, dsi, `
Band,BW (MHz),SCS (kHz),Waveform,Modulation,RB Size,RB Offset,Channel,DSI 1,,DSI=2,
,,,,,,,,Measured (dBm),Tune-up (dBm),Measured (dBm),Tune-up (dBm)
FR1 n41,100,30,DFT-s-OFDM,PI/2 BPSK,135,69,518598,20.1,21,16.1,17
,,,CP-OFDM,QPSK,1,1,518598,19.1,20,NR,16
FR1 n41_HPUE,100,30,DFT-s-OFDM,QPSK,1,1,518598,23.1,24,16.2,17`, `
N41 100M 30kHz DFT-s-OFDM PI/2 BPSK 135@69 {bw:100,bpsk,rb_size:135,rb_offset:69,scs_khz:30}:
N41 100M 30kHz CP-OFDM QPSK 1@1 {bw:100,cp-ofdm,rb_size:1,rb_offset:1,scs_khz:30}:
N41 100M 30kHz DFT-s-OFDM QPSK 1@1 HPUE {bw:100,qpsk,rb_size:1,rb_offset:1,scs_khz:30,power_class:2}:
N41 DSI 1 100M 30kHz DFT-s-OFDM PI/2 BPSK 135@69: <21 518598=20.1
N41 DSI 2 100M 30kHz DFT-s-OFDM PI/2 BPSK 135@69: <17 518598=16.1
N41 DSI 1 100M 30kHz CP-OFDM QPSK 1@1: <20 518598=19.1
N41 DSI 2 100M 30kHz CP-OFDM QPSK 1@1: <16 518598
N41 DSI 1 100M 30kHz DFT-s-OFDM QPSK 1@1 HPUE: <24 518598=23.1
N41 DSI 2 100M 30kHz DFT-s-OFDM QPSK 1@1 HPUE: <17 518598=16.2`},
	{"states over channels", wifi24, earFree, `
,Receiver on,,,Receiver off,,
Mode,1,11,Tune-up (dBm),1,11,Tune-up (dBm)
802.11b,14.1,14.2,15,18.1,18.2,19`, `
W24 802.11b {dsss}:
W24 receiver on 802.11b: <15 1=14.1 11=14.2
W24 receiver off 802.11b: <19 1=18.1 11=18.2`},
	{"Wi-Fi with a column for each antenna", wifi5, "", `
Band,Mode,Data rate,Channel,Frequency (MHz),Average power (dBm),,,Tune-up limit (dBm),Duty Cycle %
,,,,,Ant 0,Ant 1,Total,,
WLAN 5GHz,802.11a,6Mbps,36,5180,15.1,15.2,18.2,16,98.5
,,,48,5240,15.3,15.4,18.4,,98.1
,802.11ac-VHT80,MCS0,155,5775,13.1,/,13.1,14,92`, `
W52 802.11a 6Mbps {duty_cycle:0.981,ofdm}:
W52 Ant 0 802.11a 6Mbps: <16 36=15.1 48=15.3
W52 Ant 1 802.11a 6Mbps: <16 36=15.2 48=15.4
W58 802.11ac-VHT80 MCS0 {duty_cycle:0.92,bw:80,ofdm}:
W58 Ant 0 802.11ac-VHT80 MCS0: <14 155=13.1`},
	{"a row for each quantity", wifi24, "", `
802.11b
Channel,1,11
Frequency (MHz),2412,2462
Average power (dBm),17,17.2
Tune-up (dBm),17 ± 1,17.5 ± 1`, `
W24 802.11b {dsss}: 1=17<18 11=17.2<18.5`},
	{"a row of limits under the powers", "{name: BT, technology: bluetooth, band: classic}", "", `
Mode,Channel,Average power (dBm),
,,1Mbps,3Mbps
BR / EDR,0,9,7
,78,9.2,7.2
Tune-up Limit,,10,8`, `
BT BR / EDR 1Mbps {}: <10 0=9 78=9.2
BT BR / EDR 3Mbps {}: <8 0=7 78=7.2`},
	{"new channels with no label", lte, "", `
Band / BW,Modulation,RB Size,RB Offset,26140,26590,Tune-up (dBm)
25 / 20M,QPSK,1,0,23,23.1,24
,,,,26115,26615,
25 / 15M,QPSK,1,0,23.2,23.3,24
,,,,18700,19100,
2 / 20M,QPSK,1,0,22.2,22.3,23`, `
L2 20M QPSK 1@0 {bw:20,qpsk,rb_size:1}: <23 18700=22.2 19100=22.3
L25 20M QPSK 1@0 {bw:20,qpsk,rb_size:1}: <24 26140=23 26590=23.1
L25 15M QPSK 1@0 {bw:15,qpsk,rb_size:1}: <24 26115=23.2 26615=23.3`},
	{"antennas over states over burst and frame", gsm850, earFree, `
,,Ant 0,,,,,,,
,,Receiver on,,,,Receiver off,,,
Mode,Ch,Measured (dBm),,Tune-up (dBm),,Measured (dBm),,Tune-up (dBm),
,,Burst,Frame,Burst,Frame,Burst,Frame,Burst,Frame
GPRS 1 slot,128,30,21,31,22,32,23,33,24`, `
G850 GPRS 1 slot {slots:1}:
G850 Ant 0 receiver on GPRS 1 slot: <31 128=30
G850 Ant 0 receiver off GPRS 1 slot: <33 128=32`},
	{"a band in the title of a radio with no technology", "{name: Modem, band_mhz: [777, 787]}", "", `
Conducted power in LTE Band 13
Frequency (MHz),Power (dBm),Tune-up (dBm)
782,23,24`, `
Modem: 782MHz=23<24`},
	{"nested titles", wifi24, earFree, `
Channel,Conducted power (dBm),Tune-up limit (dBm)
Antenna 1,,
Receiver on,,
6,12.1,13
Receiver off,,
6,16.1,17
ANT2,,
6,15.1,16
Note: the receiver of antenna 3 was not used.`, `
W24 Antenna 1 receiver on: <13 6=12.1
W24 Antenna 1 receiver off: <17 6=16.1
W24 ANT2: <16 6=15.1`},
	{"Bluetooth", btBoth, "", `
Band,Mode,Channel,Frequency (MHz),Average power (dBm),Peak power (dBm),Tune-up (dBm),Duty cycle
Bluetooth,BR 1Mbps,CH 00,2402,9.1,9.9,10,77%
,LE 1M,CH 19,2440,5.1,5.9,6,62%`, `
Classic BR 1Mbps {duty_cycle:0.77}: <10 0=9.1
Smart LE 1M {duty_cycle:0.62}: <6 19=5.1`},
	{"a matrix of limits", lte, earFree, `
Tune-up limits (dBm)
Band,Antenna,Default,Receiver on,Receiver off
LTE B2,0,24,-,21
LTE B25,0,24,23,21.5
,4,23,18,20`, `
L2 0: <24
L2 0 receiver off: <21
L25 0: <24
L25 0 receiver on: <23
L25 0 receiver off: <21.5
L25 4: <23
L25 4 receiver on: <18
L25 4 receiver off: <20`},
	{"the long table", gsm850 + ", " + lte13 + ", " + wifi24, dsi, `
Band,Antenna,State,Mode,BW,Modulation,RB size,RB offset,Channel,Conducted (dBm),Tune-up (dBm),Duty (%)
GSM850,0,"DSI 1, DSI 2",GPRS 4 slots,,,,,190,27.1,28,
LTE Band 13,0,,,10,QPSK,1,0,23230,23.1,24,
LTE Band 13,0,DSI 2,,,,,,,,20,
WLAN 2.4GHz,,,802.11n-HT40,,,,,6,14.1,15,96
WLAN 2.4GHz,,DSI 1/2,802.11n-HT40,,,,,6,12.1,13,96`, `
G850 GPRS 4 slots {slots:4}:
G850 0 DSI 1 GPRS 4 slots: <28 190=27.1
G850 0 DSI 2 GPRS 4 slots: <28 190=27.1
L13 10M QPSK 1@0 {bw:10,qpsk,rb_size:1}:
L13 0 10M QPSK 1@0: <24 23230=23.1
L13 0 DSI 2: <20
W24 802.11n-HT40 {duty_cycle:0.96,bw:40,ofdm}: <15 6=14.1
W24 DSI 1 802.11n-HT40: <13 6=12.1
W24 DSI 2 802.11n-HT40: <13 6=12.1`},
	{"one mode and one antenna leave a simple radio as it is", "{name: WLAN, technology: wifi, band_mhz: [2400, 2483.5]}", "", `
Conducted power at the antenna port
No.,Radio,Antenna,Mode,Data rate,Ch,Power (dBm),Power (mW),Tune-up (dBm),Limit (dBm),Duty (%),Remark
1,WLAN,Main,802.11b,1,6,20,100,21,30,100,reduced cable`, `
WLAN: 6=20<21`},
}

func TestLayouts(t *testing.T) {
	for _, v := range layouts {
		t.Run(v.name, func(t *testing.T) {
			check := func(c *Campaign, err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
				if got := powersOf(c); got != v.want[1:] {
					t.Fatalf("got\n%s\nwant%s", got, v.want)
				}
			}
			check(loadCSV(t, v.radios, v.more, v.table))
			// Again as a European spreadsheet saves it.
			reader := csv.NewReader(strings.NewReader(v.table))
			reader.FieldsPerRecord = -1
			rows, _ := reader.ReadAll()
			var text strings.Builder
			for _, cells := range rows {
				for _, cell := range cells {
					if strings.Trim(cell, "0123456789.-") == "" {
						cell = strings.ReplaceAll(cell, ".", ",")
					}
					text.WriteString(cell + ";")
				}
				text.WriteString("\r\n")
			}
			check(loadCSV(t, v.radios, v.more, text.String()))
		})
	}
}

func TestAWorkbookWithMergedCellsAndASheetForEachBand(t *testing.T) {
	c, err := loadTable(t, lte, dsi, "p.xlsx", func(path string) error {
		book := excelize.NewFile()
		faults := []error{book.SetCellValue("Sheet1", "A1", "Cover")}
		for name, channel := range map[string]int{"LTE B2": 18900, "LTE B25": 26340} {
			_, err := book.NewSheet(name)
			for i, cells := range [][]any{
				{"Ant 0"},
				{"BW", "Modulation", "RB", nil, "Channel", "Measured (dBm)", nil, "Tune-up (dBm)"},
				{nil, nil, "Size", "Offset", nil, "DSI 1", "DSI 2", "DSI 1", "DSI 2"},
				{20, "QPSK", 1, 0, channel, 22.1, 22.2, 23},
				{nil, nil, 50, 0, nil, 21.1, 21.2},
			} {
				faults = append(faults, err, book.SetSheetRow(name, fmt.Sprint("A", i+1), &cells))
			}
			for _, cells := range strings.Fields("A1:I1 A2:A3 B2:B3 C2:D2 E2:E3 F2:G2 H2:I2 A4:A5 B4:B5 E4:E5 H4:I5") {
				faults = append(faults, book.MergeCell(name, cells[:2], cells[3:]))
			}
		}
		return errors.Join(append(faults, book.SaveAs(path))...)
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"L2 Ant 0 DSI 1 20M QPSK 1@0: <23 18900=22.1\n", "L25 Ant 0 DSI 2 20M QPSK 50@0: <23 26340=21.2"} {
		if got := powersOf(c); !strings.Contains(got, want) {
			t.Errorf("got\n%s\nwant %s", got, want)
		}
	}
}

func TestWhatCouldBeMisreadIsRefused(t *testing.T) {
	const head = "Mode,Channel,Power (dBm),Tune-up (dBm)\n"
	for _, v := range [][4]string{
		{gsm850, "", head + "GPRS,190,30,31", `p.csv:2: the mode "GPRS" does not say how many slots`},
		{gsm850, "", "Mode,Channel,Frame-average conducted power (dBm)\nGSM,190,23", "p.csv:1: the powers are averaged over the frame"},
		{gsm850, "", "Mode,Channel,Burst (dBm),Frame (dBm),Tune-up (dBm)\nGSM,190,32,23,24", "seems to be a frame average"},
		{gsm850, "", "Mode,Channel,Power (dBm),Tune-up (dBm),Duty\nGPRS 2 slots,190,30,31,1:2", "the duty cycle of 50 % is given as 25 %"},
		{wifi24, "", head + "802.11b,6,18,19\nReduced power\n802.11b,1,14,15", `p.csv:3: the title "Reduced power" is not understood`},
		{wifi24, "", head + "Wing\n802.11b,1,18,19\nTail\n802.11b,6,14,15", `p.csv:5: the titles "Wing" and "Tail" divide these rows`},
		{wifi24, "", "Channel,1,11\nTarget (dBm),17,17\nTolerance (dB),1,1", "p.csv:3: a tolerance needs a column"},
		{wifi24, dsi, "DSI 7\n" + head + "802.11b,6,18,19", `p.csv:1: the title "DSI 7" is not understood: power_states has no`},
		{wifi24, "power_states: [{name: sensor}]", "Sensor off\n" + head + "802.11b,6,18,19", `the state "sensor" does not hold`},
		{wifi24, "", "LTE Band 4\n" + head + "QPSK,6,18,19", `p.csv:3: the campaign has no radio "lte band 4"`},
		{wifi24, dsi, "Channel,DSI 1 (dBm),Hotspot (dBm),Tune-up (dBm)\n6,12,13,14", "p.csv:2: column 3 (Hotspot (dBm)): the header is not"},
		{wifi24, "", "Antenna,Channel,Power (dBm),Tune-up (dBm)\nAnt 0+1,6,18,19", "the power of several antennas at once"},
		{wifi24, "", "Feed,Channel,Power (dBm),Tune-up (dBm)\nAnt 0,1,18,19\nAnt 1,6,18,19", "p.csv:3: column 1 (Feed): it seems to name antennas"},
		{wifi24, "", "Mode,Low,Middle,High,Tune-up (dBm)\n802.11b,18,18,18,19", "p.csv:2: column 2 (Low): the header does not say which channel"},
		{wifi24, "", "Channel,Power (dBm),Target (dBm),Limit (dBm)\n6,16.5,17,18", "the target has no tolerance, and column 4"},
		{wifi24, "", "Tune-up Ant 0/1\n" + head + "802.11b,6,18,19", "it lists antennas or states"},
		{wifi24, dsi, "DSI 1-2\n" + head + "802.11b,6,18,19", "it lists antennas or states"},
		{wifi24, "", "Antenna,Channel,Power (dBm),Tune-up (dBm)\n1/3,6,18,19", `"1/3" lists several antennas`},
		{lte, "", "Tune-up\nMode,LTE Band 2 (dBm),LTE Band 25/2 (dBm)\nQPSK 1RB,24,24", "it lists several bands"},
		{wifi24, "", "Tune-up\nBand,Ant 0 (dBm),UAT (dBm)\nW24,16,19", "column 3 (UAT (dBm)): the header names none"},
		{wifi24, "", "Tune-up\nMode,Ch 1 (dBm),Ch 2-10 (dBm),Ch 11 (dBm)\n802.11g,14,18,14", "column 3 (Ch 2-10 (dBm)): the header names none"},
		{wifi24, "", "802.11g (duty cycle 80 %)\n" + head + "802.11g,6,18,19", "a duty cycle is not read from a title"},
		{wifi24, "", "Channel,Power (dBm),Tune-up (dBm),Duty factor\n6,18,19,1.25", "a factor is not read"},
		{wifi24, "", head + "802.11b,6,l8.1,19", `p.csv:2: column 3 (Power (dBm)): "l8.1" is not a number`},
		{wifi24, "", head + "802.11b,6,18,19\n802.11g,6,16,", "modes[1].tune_up_dbm: missing"},
		{wifi24, "", "\xcc\xec\xcf\xdf1\n" + head + "802.11b,6,18,19", "p.csv:1: the text is neither Unicode nor Windows-1252"},
		{wifi5, "", "Band,Tune-up (dBm)\nWLAN 5GHz,15", `"WLAN 5GHz" could be any of the radios W52, W58`},
		{lte, dsi, "State,Band,Tune-up (dBm)\nDSI 1,L2,20\n,L25,21", `p.csv:3: column 1 (State): the empty cell could continue "DSI 1"`},
		{lte13, "", head + "10M QPSK 100 0,23230,22,23", `p.csv:2: the mode "10M QPSK 100 0": rb_size: 100 blocks`},
	} {
		if _, err := loadCSV(t, v[0], v[1], v[2]); err == nil || !strings.Contains(err.Error(), v[3]) {
			t.Errorf("%q:\ngot  %v\nwant %s", v[2], err, v[3])
		}
	}
}

func TestATargetGetsItsToleranceWhereverThatIsPrinted(t *testing.T) {
	const head = "Channel,Power (dBm),"
	for _, table := range []string{
		head + "Target (dBm),Tolerance (dB)\n1,16,17,±1.5\n6,16,17,",
		head + "Target power (dBm) ±1.5 dB\n6,16,17",
		"Conducted and target power (tolerance +1.5/-2 dB)\n" + head + "Target (dBm)\n6,16,17",
		head + "Target (dBm),Tol. (dB)\n6,16,17,1.5",
		head + "Target (dBm),+/- (dB)\n6,16,17,1.5",
		head + "Tune-up (dBm),Tune-up tolerance (dB)\n6,16,17,1.5",
		head + "Target (dBm),Upper tolerance (dB),Lower tolerance (dB)\n6,16,17,+1.5,-2",
	} {
		if c, err := loadCSV(t, wifi24, "", table); err != nil {
			t.Errorf("%q: %v", table, err)
		} else if got := powersOf(c); !strings.Contains(got, "6=16<18.5") {
			t.Errorf("%q: got %s", table, got)
		}
	}
}

func TestAMergedDutyCycleHoldsForTheModesUnderIt(t *testing.T) {
	c, err := loadCSV(t, wifi24, "", "Mode,Channel,Power (dBm),Tune-up (dBm),Duty factor (%)\n802.11g 6Mbps,6,16,17,80\n802.11g 9Mbps,6,16,17,")
	if err != nil {
		t.Fatal(err)
	}
	if s := c.Settings(&c.Radios[0]); len(s) != 2 || s[0].Duty.Test != 0.8 || s[1].Duty.Test != 0.8 {
		t.Errorf("got %s", powersOf(c))
	}
}

func TestAModeMayBeOnOneAntennaOnly(t *testing.T) {
	c, err := loadCSV(t, nr41, "", "Band,Ant,Mode,Channel,Power (dBm),Tune-up (dBm)\n"+
		"n41,0,100M QPSK 1@1,518598,23,24\nn41 HPUE,0,100M QPSK 1@1,518598,26,27\nn41,1,100M QPSK 1@1,518598,22,23")
	if err != nil {
		t.Fatal(err)
	}
	if s := c.Settings(&c.Radios[0]); len(s) != 3 || !strings.Contains(strings.Join(s[2].Notices, ""), "taken to be unused on it") {
		t.Errorf("got %+v", s)
	}
}

// largeTable has every mode of some LTE bands on two antennas and in two states.
func largeTable(bands ...int) (radios, table string) {
	firstChannel := map[int]int{1: 18000, 2: 18600, 3: 19200, 4: 19950, 7: 20750, 25: 26040, 66: 131972}
	var list []string
	var text strings.Builder
	text.WriteString("Band,Antenna,State,BW,Modulation,RB size,RB offset,Channel,Conducted (dBm),Tune-up (dBm)\n")
	for _, band := range bands {
		list = append(list, fmt.Sprintf("{name: L%d, technology: lte, band: %[1]d}", band))
		for i := range 2 * 2 * 4 * 4 * 6 * 3 {
			fmt.Fprintf(&text, "LTE B%d,%d,DSI %d,%d,%s,1,%d,%d,%.2f,24\n", band, i%2, 1+i/2%2, 5+5*(i/4%4),
				[]string{"QPSK", "16QAM", "64QAM", "256QAM"}[i/16%4], i/64%6, firstChannel[band]+100+i/384*120, 22+float64(i*i%197)/100)
		}
	}
	return strings.Join(list, ", "), text.String()
}

func TestALargeCampaignTravelsPacked(t *testing.T) {
	radios, table := largeTable(1, 2, 3, 4, 7, 25, 66)
	c, err := loadCSV(t, radios, dsi, table)
	if err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(c)
	if err != nil || !strings.HasPrefix(string(data), packedPrefix) || len(data) > 100<<10 {
		t.Fatalf("got %d bytes, %v", len(data), err)
	}
	sent, errSent := Parse("sent", data)
	recorded, errRecorded := FromRecord(data)
	if err := errors.Join(errSent, errRecorded); err != nil {
		t.Fatal(err)
	}
	if want := powersOf(c); powersOf(sent) != want || powersOf(recorded) != want {
		t.Error("the powers have changed on the way")
	}
	if _, err := Parse("sent", append(data[:len(data)/8*4+1], `"}`...)); err == nil || !strings.Contains(err.Error(), "cannot be read") {
		t.Errorf("cut short: got %v", err)
	}
}

func BenchmarkALargeTable(b *testing.B) {
	radios, table := largeTable(1, 2, 3, 4, 7, 25, 66)
	for b.Loop() {
		if _, err := loadCSV(b, radios, dsi, table); err != nil {
			b.Fatal(err)
		}
	}
}
