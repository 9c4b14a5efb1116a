package webconsole

import (
	"archive/zip"
	"bytes"
	"crypto/ed25519"
	"flag"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"golang.org/x/crypto/ssh"

	"sard/internal/service/access"
	"sard/internal/service/daemon"
	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
)

var pictures = flag.String("pictures", "", "save a picture of each view in this `folder`")

// fill types over what a field holds.
func (p tab) fill(selector, text string) {
	p.t.Helper()
	p.click(selector)
	evaluate[bool](p, visible(selector)+".select() ?? true")
	p.do(chromedp.KeyEvent(strings.ReplaceAll(text, "\n", kb.Enter)))
}

func (p tab) choose(selector, value string) {
	p.t.Helper()
	p.await(visible(selector))
	evaluate[bool](p, fmt.Sprintf("(e => (e.value = %q, e.dispatchEvent(new Event('change', {bubbles: true}))))(%s)", value, visible(selector)))
}

// inspect has axe look at the page, in both themes and at a phone's width. SARD_AXE names axe.min.js.
func (p tab) inspect(name string) {
	p.t.Helper()
	script, err := os.ReadFile(os.Getenv("SARD_AXE"))
	if err != nil && os.Getenv("CI") != "" {
		p.t.Fatal("SARD_AXE does not name axe.min.js")
	}
	if err == nil && !evaluate[bool](p, "'axe' in window") {
		evaluate[bool](p, string(script)+";true")
	}
	for _, look := range []struct {
		theme string
		width int64
	}{{"dark", 390}, {"light", 1280}} {
		p.do(chromedp.EmulateViewport(look.width, 900))
		evaluate[string](p, fmt.Sprintf("document.documentElement.dataset.theme = %q", look.theme))
		if evaluate[bool](p, "[...document.querySelectorAll('html, body > main')].some(e => e.scrollWidth > e.clientWidth)") {
			p.t.Errorf("%s is too wide for %d pixels", name, look.width)
		}
		if *pictures != "" {
			picture := must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot()))(p.t)
			must(0, os.WriteFile(filepath.Join(*pictures, name+"-"+look.theme+".png"), picture, 0o600))(p.t)
		}
		if err != nil {
			continue
		}
		for _, fault := range evaluate[[]string](p, `axe.run({resultTypes: ['violations']}).then(r => r.violations
			.filter(v => ['serious', 'critical'].includes(v.impact)).map(v => v.id + ': ' + v.nodes.slice(0, 3).map(n => n.target).join(' | ')))`) {
			p.t.Errorf("%s, %s: %s", name, look.theme, fault)
		}
	}
}

func field(key string) string { return `[data-path="` + key + `"]` }

func TestADayWithNoEditor(t *testing.T) {
	page := openBrowser(t)
	key := must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))))(t)
	d, _ := startDaemonWith(t, t.TempDir(), station.Options{ByHand: true, Policy: testPolicy}, daemon.Extras{Key: key})
	operator := listen(t, open(t, homeOf(d)), access.Operator)
	page.visit(operator, "/#view=equipment")
	evaluate[bool](page, `window.told = []; window.Notification = class { static permission = 'granted'; constructor(title) { told.push(title); } }; true`)

	t.Log("the day's liquid")
	page.click("#liquid summary")
	page.fill("#liquid [name=operator]", "Operator A")
	page.fill("#liquid [name=temperature]", "22,5")
	for name, value := range map[string]string{"freq_mhz": "1880", "permittivity": "40", "conductivity_s_m": "1.5"} {
		page.fill("#liquid [name="+name+"]", value)
	}
	page.awaitText("#liquid .chip.warn", "+7.1 %") // the target is 1.40 S/m
	page.inspect("liquid")
	page.fill("#liquid [name=conductivity_s_m]", "1.40")
	page.click("#liquid [type=submit]")
	page.awaitText("#liquids", "Operator A")

	t.Log("a device is described, and its plan follows the form")
	page.click(`#views [data-key="queue"]`)
	page.click(`[data-template="watch"]`)
	page.awaitText("#describe .side h2", "Example watch")
	page.inspect("template")
	page.click(`#views [data-key="queue"]`)
	page.click(`[data-template=""]`)
	page.awaitText(".faults", "Device › Name: fill this in")
	page.fill(field("device.name"), hostileName)
	page.choose(field("device.category"), "other")
	for i, mm := range []string{"50", "45", "8"} {
		page.fill(field(fmt.Sprintf("device.size_mm[%d]", i)), mm)
	}
	page.fill(field("device.applicant"), "Wrong Ltd")
	page.fill(field("radios[0].name"), "Link")
	page.choose(field("radios[0]+"), "band_mhz")
	page.fill(field("radios[0].band_mhz[0]"), "1875")
	page.fill(field("radios[0].band_mhz[1]"), "1885")
	addPosition := func(i int, face string) {
		page.click(field("positions+"))
		at := fmt.Sprintf("positions[%d].", i)
		page.fill(field(at+"name"), face)
		page.fill(field(at+"face"), face)
		page.choose(field(at+"exposure"), "body")
		page.fill(field(at+"separation_mm"), "5")
	}
	addPosition(0, "back")
	page.awaitText(".faults", "Link › Tune-up limit")
	page.inspect("faults")
	page.fill(field("conducted_file"), "Radio;Channel;Frequency (MHz);Conducted (dBm);Tune-up (dBm)\nLink;2;1880;24;24")
	page.click("#shared-table")
	page.awaitText("#describe .side", "Bench time")
	page.click(`#start-draft[aria-disabled="false"]`)

	t.Log("the bench calls; notes are added as it waits, and Esc there stops nothing")
	page.await(`told.includes('sim: The bench waits')`)
	page.inspect("prompt")
	page.click("#to-run")
	page.fill("#add-ambient [name=temperature]", "22.4")
	page.fill("#add-ambient [name=humidity]", "41\n")
	page.awaitText("#note-list", "22.4 °C")
	var photo bytes.Buffer
	file := filepath.Join(t.TempDir(), "back.png")
	must(0, png.Encode(&photo, image.NewGray(image.Rect(0, 0, 2000, 1500))))(t)
	must(0, os.WriteFile(file, photo.Bytes(), 0o600))(t)
	page.do(chromedp.SetUploadFiles(chromedp.CSS("#add-photo [type=file]"), []string{file}))
	page.fill("#add-photo [name=caption]", "The back"+kb.Escape+"\n")
	page.await("document.querySelector('#note-list img')?.naturalWidth === 1600")
	evaluate[bool](page, "document.activeElement.blur() ?? true")
	page.do(chromedp.KeyEvent(kb.Escape))
	finish := func(verdicts int) {
		eventually(t, "the verdict", func() bool {
			s := d.Snapshot()
			if s.State == record.StateStopped {
				t.Fatal(s.Cause)
			}
			if s.Prompt != nil {
				_, _ = d.Execute(record.VerbConfirm, record.Command{Prompt: s.Prompt.ID}) // it may just have been confirmed
			}
			return s.Active == "" && evaluate[int](page, `told.filter(t => t.includes('Verdict: pass')).length`) == verdicts
		})
	}
	finish(1)

	t.Log("an amendment: a test again, a position more, and the applicant corrected")
	page.click("#amend-run")
	page.click("#remeasure .choices input")
	page.fill("#amend "+field("device.applicant"), "Right Ltd")
	addPosition(1, "front")
	page.awaitText("#amend .side", "positions[front]: added")
	page.awaitText("#amend .side", "to be measured again")
	page.fill("#amend [name=reason]", "It slipped in its holder")
	evaluate[bool](page, "document.querySelector('main').scrollTo(0, 0), true")
	page.inspect("amend")
	page.click(`#start-amendment[aria-disabled="false"]`)
	finish(2)
	page.awaitText("#notice", "Set aside: 1 earlier result")
	page.inspect("verdict")

	t.Log("it is found, commented on, signed and downloaded")
	page.click(`#views [data-key="runs"]`)
	page.awaitText("#runs li:nth-child(2)", "Amended since")
	page.inspect("runs")
	page.fill("#search", "right")
	page.await(`document.querySelectorAll('#runs li').length === 1`)
	page.awaitText("#runs .highest", "0.5")
	page.click(`#runs [data-key^="Files"]`)
	page.fill("#add-comment textarea", "=Checked")
	page.click("#add-comment [type=submit]")
	page.awaitText("#note-list", "=Checked")
	page.inspect("run")
	page.click("#sign")
	page.awaitText("#run-head", "Signed")
	checkDownload(operator, evaluate[string](page, `new URL(document.querySelector('[data-key="run.zip"]').href).pathname`))
	page.visit(operator, evaluate[string](page, `new URL(document.querySelector('#run-head a[target]').href).pathname`))
	for _, text := range []string{"revision 1", "Right Ltd", "It slipped in its holder", "22.4 °C", "Photo 1: The back", "Entered by Operator A"} {
		page.awaitText("body", text)
	}
	page.inspect("report")
}

func checkDownload(operator client, address string) {
	t, dir := operator.t, operator.t.TempDir()
	body := operator.send(http.MethodGet, address, "").body
	must(0, os.CopyFS(dir, must(zip.NewReader(strings.NewReader(body), int64(len(body))))(t)))(t)
	audit, check := must(postproc.Verify(journal.Records(dir)))(t), must(signature.Verify(dir))(t)
	if r := audit.Results; len(audit.Differences)+len(check.Faults)+len(check.Added) > 0 || len(r.Tests) != 2 || len(r.Revisions[0].Replaced) != 1 {
		t.Errorf("%v, %+v, %+v", audit.Differences, check, r.Revisions)
	}
	if *pictures != "" {
		must(0, os.CopyFS(filepath.Join(*pictures, "run"), os.DirFS(dir)))(t)
	}
}
