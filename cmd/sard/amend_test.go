package main

import (
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"sard/record"
)

const tagCampaign = `device: {name: Tag, category: other, size_mm: [30, 30, 8], model: A}
rules: fcc-kdb447498
positions: [{name: back, face: back, exposure: body, separation_mm: 5}]
radios:
  - {name: R, band_mhz: [1875, 1885], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: 1880, conducted_dbm: 24}]}
`

// onTag returns the flags of a bench whose device has this SAR, and a new folder.
func onTag(t *testing.T, sar1g string) (flags []string, out string) {
	scene := writeFile(t, t.TempDir(), "scene.yaml", "sources: [{field: hotspot, hotspot: {width_mm: [12, 12]}, sar_1g: "+sar1g+"}]")
	out = filepath.Join(t.TempDir(), "run")
	return []string{"--bench", "sim", "--scene", scene, "--out", out}, out
}

func TestAReplacedResultIsNeverLostFromSight(t *testing.T) {
	t.Parallel()
	campaign := writeFile(t, t.TempDir(), "c.yaml", tagCampaign)
	flags, failed := onTag(t, "1.7")
	mustSard(t, exitOverLimit, append(flags, "run", campaign)...)

	flags, passed := onTag(t, "0.5")
	mustSay(t, mustSard(t, exitBadInput, append(flags, "amend", failed, "--remeasure", "front", "--reason", "x")...), "R, back, channel 1")
	// Its repeats are over the limit too, and stand until they are named.
	mustSard(t, exitOverLimit, append(flags, "amend", failed, "--remeasure", "back, repeat 0", "--reason", "slipped", "--out", failed+"-2")...)
	mustSay(t, mustSard(t, 0, append(flags, "amend", failed, "--remeasure", "back", "--reason", "it slipped")...), "OVER THE LIMIT",
		"another revision", "“fail”")
	mustBeNear(t, "1 g SAR", resultsIn(t, passed).Tests[0].SAR1g, 0.5, 1)

	corrected, reprocessed := t.TempDir(), t.TempDir()
	mustSard(t, 0, "amend", passed, "--model", "B", "--reason", "a slip of the pen", "--out", corrected)
	mustSard(t, 0, "reprocess", corrected, "--out", reprocessed)
	for _, dir := range []string{passed, corrected, reprocessed} {
		mustSard(t, 0, "verify", dir)
		mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), "follows a verdict of “fail”", "was over the limit, at 1.", "it slipped")
		if old := allResultsIn(t, dir).Revisions[0].Replaced[0]; !old.OverLimit {
			t.Errorf("%+v", old)
		}
	}
	if allResultsIn(t, reprocessed).Identity.Model != "B" || pointsIn(corrected) != pointsIn(passed) {
		t.Error("a correction of the model must stay, and measure nothing")
	}
	mustSay(t, mustSard(t, exitOverLimit, "diff", failed, passed), "R, back, channel 1", "-70.", "The verdicts differ")
	mustSard(t, 0, "diff", passed, reprocessed, "--tolerance", "0.1%")

	// A lower tune-up limit would exclude the test. It is measured all the same.
	flags, lowered := onTag(t, "0.1")
	mustSard(t, 0, append(flags, "amend", failed, "--reason", "less power", "--campaign", edited(t, campaign, "tune_up_dbm: 24", "tune_up_dbm: 3", "conducted_dbm: 24", "conducted_dbm: 3"))...)
	if r := allResultsIn(t, lowered); r.Revisions[0].Replaced[0].Cause != record.CauseChanged || r.Tests[0].Status != record.StatusMeasured {
		t.Errorf("%+v, %+v", r.Revisions, r.Tests)
	}
	mustSay(t, mustSard(t, exitBadInput, "amend", failed, "--reason", "x", "--out", t.TempDir(), "--campaign", edited(t, campaign, "rules:", "population: occupational\nrules:")),
		"cannot change")
}

func TestAnAmendmentMeasuresOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	campaign := writeFile(t, t.TempDir(), "c.yaml", strings.Replace(tagCampaign, "radios:\n", "radios:\n"+
		"  - {name: Weak, band_mhz: [2400, 2410], tune_up_dbm: 9, channels: [{channel: 1, freq_mhz: 2405, conducted_dbm: 9}]}\n", 1))
	flags, first := onTag(t, "0.5")
	mustSard(t, 0, append(flags, "run", campaign)...)
	wantSAR := func(dir string, want map[string]float64) {
		t.Helper()
		mustSard(t, 0, "verify", dir)
		for _, test := range resultsIn(t, dir).Tests {
			if key := test.Radio + " " + test.Position; test.Status == "measured" {
				mustBeNear(t, key, test.SAR1g, want[key], 1.5)
				delete(want, key)
			}
		}
		if len(want) > 0 {
			t.Errorf("not measured: %v", want)
		}
	}
	more := edited(t, campaign, "positions: [", "positions: [{name: front, face: front, exposure: body, separation_mm: 5}, ")
	flags, second := onTag(t, "0.3")
	mustSay(t, mustSard(t, exitBadInput, "amend", first, "--campaign", more, "--reason", "a side", "--out", second), "with --bench")
	mustSay(t, mustSard(t, 0, append(flags, "amend", first, "--campaign", more, "--reason", "a side")...), "positions[front]: added")
	wantSAR(second, map[string]float64{"R back": 0.5, "R front": 0.3})

	// The FCC's newer rules exclude 3 mW, and no longer 8.
	stricter := t.TempDir()
	mustSay(t, mustSard(t, exitIncomplete, "reprocess", first, "--rules", "fcc-2021", "--out", stricter), "Missing")
	flags, whole := onTag(t, "0.2")
	mustSard(t, 0, append(flags, "retest", stricter)...)
	wantSAR(whole, map[string]float64{"R back": 0.5, "Weak back": 0.2})
}

func TestNotesAndASignature(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("ssh-keygen"); err != nil && os.Getenv("CI") == "" {
		t.Skip("ssh-keygen is not installed")
	}
	flags, dir := onTag(t, "0.5")
	keys := t.TempDir()
	mustSard(t, 0, append(flags, "run", writeFile(t, keys, "c.yaml", tagCampaign))...)
	var photo strings.Builder
	if err := png.Encode(&photo, image.NewGray(image.Rect(0, 0, 40, 30))); err != nil {
		t.Fatal(err)
	}
	mustSay(t, mustSard(t, exitBadInput, "note", dir, "--photo", writeFile(t, keys, "p.jpg", "<svg onload=x>")), "no JPEG or PNG")
	mustSay(t, mustSard(t, exitBadInput, "note", dir, "--temperature", "72", "--humidity", "40"), "°C")
	mustSard(t, 0, "note", dir, "--photo", writeFile(t, keys, "p.png", photo.String()), "--text", "<b>back</b>")
	mustSard(t, 0, "note", dir, "--temperature", "32", "--humidity", "40")
	mustSard(t, 0, "note", dir, "--withdraw", "2")
	mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), "data:image/jpeg;base64,/9j/", "&lt;b&gt;back", "were not recorded", "withdraws note 2 (32 °C")

	lab, other := filepath.Join(keys, "lab"), filepath.Join(keys, "other")
	runShell(t, "ssh-keygen -q -N '' -f "+lab+" -t ed25519 && ssh-keygen -q -N '' -f "+other+" -t ecdsa")
	signers := writeFile(t, keys, "signers", `lab@example.org namespaces="sard" `+contentOf(t, lab+".pub"))
	mustSay(t, mustSard(t, exitIncomplete, "verify", dir, "--signers", signers), "not signed")
	byOther := copyOf(t, dir)
	mustSard(t, 0, "sign", dir, "--key", lab)
	mustSay(t, mustSard(t, 0, "verify", dir, "--signers", signers), "Signed by lab@example.org")
	mustSay(t, runShell(t, "cd "+dir+" && ssh-keygen -Y verify -f "+signers+" -I lab@example.org -n sard -s SHA256SUMS.sig < SHA256SUMS"+
		" && sha256sum -c SHA256SUMS"), `Good "sard" signature`, "records.jsonl: OK")
	for _, change := range [][]string{{"note", dir, "--text", "late"}, {"report", dir}, {"sign", dir, "--key", other}} {
		mustSay(t, mustSard(t, exitBadInput, change...), "is signed")
	}

	// A chain that is rewritten from end to end is whole in itself.
	rewritten := forged(t, dir, func(r *record.Record) { r.BenchSeconds /= 2 })
	mustSard(t, 0, "report", rewritten)
	for _, name := range []string{"SHA256SUMS", "SHA256SUMS.sig"} {
		writeFile(t, rewritten, name, contentOf(t, filepath.Join(dir, name)))
	}
	mustSay(t, mustSard(t, exitIncomplete, "verify", rewritten), "records.jsonl: it was changed after it was signed")
	mustSard(t, 0, "sign", byOther, "--key", other)
	mustSay(t, mustSard(t, exitIncomplete, "verify", byOther, "--signers", lab+".pub"), "does not allow")

	book, err := excelize.OpenFile(filepath.Join(dir, "results.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	head, _ := book.GetCellValue("results", "V1")
	if kind, _ := book.GetCellType("results", "V2"); head != "Over the limit" || kind != excelize.CellTypeBool || len(book.GetDefinedName()) == 0 {
		t.Errorf("the column %q has cells of type %d, and the filters are %v", head, kind, book.GetDefinedName())
	}
}

func TestOneMistypedKeyIsOneFault(t *testing.T) {
	t.Parallel()
	for right, wrong := range map[string]string{"radios:": "radois:", "technology:": "tecnology:", "conducted_file:": "conduted_file:", "modes:": "mods:", "name: LTE": "nme: LTE"} {
		dir := t.TempDir()
		writeFile(t, dir, "power.csv", contentOf(t, "../../examples/watch/power.csv"))
		campaign := writeFile(t, dir, "c.yaml", strings.Replace(contentOf(t, "../../examples/watch/campaign.yaml"), right, wrong, 1))
		if said := mustSard(t, exitBadInput, "plan", campaign); strings.Count(said, "\n") != 1 {
			t.Errorf("%s\n%s", wrong, said)
		}
	}
}
