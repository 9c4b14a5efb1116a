package webconsole

import (
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	hilsim "sard/hil-sim"
	"sard/internal/service/access"
	"sard/internal/service/station"
	"sard/record"
)

const (
	armed = `.guarded[aria-disabled="false"]`
)

// wire stands between the browser and a console. It counts commands, and is cut while it has no console.
type wire struct {
	console          atomic.Pointer[Console]
	confirms, pauses atomic.Int32
}

func (w *wire) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	c := w.console.Load()
	if c == nil {
		panic(http.ErrAbortHandler)
	}
	if strings.HasSuffix(r.URL.Path, "/confirm") {
		w.confirms.Add(1)
	}
	c.ServeHTTP(out, r)
	if strings.HasSuffix(r.URL.Path, "/pause") {
		w.pauses.Add(1)
	}
}

func (p tab) upload(content string) {
	p.t.Helper()
	path := filepath.Join(p.t.TempDir(), "campaign.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		p.t.Fatal(err)
	}
	p.await(visible("#upload"))
	p.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
}

// answer confirms the card that has this title.
func (p tab) answer(title string) {
	p.t.Helper()
	p.awaitText("#notice h2", title)
	// A page that hears nothing for seconds, as on a busy machine, takes its button back for a while.
	eventually(p.t, "the answer to "+title, func() bool {
		open := strings.Contains(p.text("#notice h2"), title)
		if open {
			p.clickIfThere(armed)
		}
		return !open
	})
}

func TestACampaignInTheBrowser(t *testing.T) {
	page := openBrowser(t)
	// The gate holds the scan, so that a slow browser sees it half done all the same.
	gate := make(chan struct{})
	openGate := sync.OnceFunc(func() { close(gate) })
	defer openGate()
	var gatePoints atomic.Int64
	d, _ := startDaemon(t, t.TempDir(), station.Options{ByHand: true, Policy: testPolicy, Observe: func(r record.Record) {
		if r.Sweep != nil && gatePoints.CompareAndSwap(0, int64(r.Sweep.Points)) {
			<-gate
		}
	}})
	var link wire
	link.console.Store(open(t, homeOf(d)))
	operator, supervisor := listen(t, &link, access.Operator), listen(t, &link, access.Supervisor)

	t.Log("upload: the faults of a bad file, and the plan of a good one")
	page.visit(operator, "/")
	page.awaitText("#state", "Idle")
	page.do(chromedp.KeyEvent("2"))
	page.upload(strings.Replace(testCampaign, "rules", "rulez", 1))
	page.awaitText("#plan", `campaign.yaml:3`)
	page.upload(testCampaign)
	page.awaitText("#plan h2", hostileName)
	page.click("#plan .cell.conditional")
	page.awaitText("#plan .reason", "KDB 447498")
	if s := d.Snapshot(); s.Run != "" || len(s.Queue) > 0 {
		t.Fatalf("the plan alone started something: %+v", s)
	}
	page.click("#start")
	page.awaitText("#notice", "Stand clear")

	t.Log("prompts: none is confirmed unseen")
	// The next prompt gets a click in the instant that it appears, and then a press that is not let go.
	evaluate[bool](page, `new MutationObserver((_, observer) => {
		const button = document.querySelector('.guarded');
		if (!button || !document.querySelector('#notice').innerText.includes('Place')) return;
		observer.disconnect();
		button.click();
		button.dispatchEvent(new PointerEvent('pointerdown'));
	}).observe(document.querySelector('#notice'), {childList: true}) ?? true`)
	page.await(visible(armed + ":focus"))
	page.do(chromedp.KeyEvent(kb.Enter))
	page.awaitText("#notice .drawing + .actions", "It is in place")
	page.await(visible(armed))
	evaluate[bool](page, visible(armed)+".click() ?? true")
	page.await(visible(armed + ":focus"))
	page.holdEnter()
	page.await(visible(armed))
	if n, prompt := link.confirms.Load(), d.Snapshot().Prompt; n != 1 || prompt == nil || prompt.Action != record.ActionPlace {
		t.Fatalf("%d prompts were confirmed, and the bench waits at %+v; only the first was meant", n, prompt)
	}

	t.Log("a supervisor sees the prompt, and is refused control")
	page.visit(supervisor, "/")
	page.awaitText("#notice", "Waiting for the operator")
	if page.has("#stop, #pause, .guarded") {
		t.Error("a supervisor is offered controls")
	}
	page.do(chromedp.KeyEvent(kb.Escape))
	if status := evaluate[int](page, `fetch(location.origin + '`+abortPath+`', {method: 'POST', body: '{}'}).then(r => r.status)`); status != 403 {
		t.Errorf("a supervisor's Stop got status %d", status)
	}

	t.Log("the map fills in; pause and resume")
	page.visit(operator, "/")
	page.answer("Place the device: back")
	page.answer("Transmit on Link")
	eventually(t, "the first line to be swept", func() bool { return gatePoints.Load() > 0 })
	page.await(fmt.Sprint("document.querySelector('#map .readings')?.getAttribute('d').split('M').length - 1 === ", gatePoints.Load()))
	if !page.has("#map .probe") || !page.has("#map .unread") || !page.has(".cell.active") || page.has("#map .cube") {
		t.Error("a scan in progress has its probe, its unread points and its cell marked, and no cubes yet")
	}
	page.click("#pause")
	eventually(t, "the pause to reach the bench", func() bool { return link.pauses.Load() == 1 })
	openGate()
	page.awaitText("#state", "Paused")
	if err := d.Sim.Inject(hilsim.Fault{Kind: "emergency-stop"}); err != nil {
		t.Fatal(err)
	}
	page.answer("Paused")

	t.Log("a fault holds the run, and the connection is lost")
	page.awaitText("#state", "Held")
	page.awaitText("#health", "Robot: fault")
	link.console.Swap(nil).Close()
	page.awaitText("#connection", "Connection lost")
	if page.has(".guarded") || !page.has("#stop:enabled") {
		t.Error("a page that is out of date can confirm nothing, but can still try to stop")
	}
	eventually(t, "the run to end meanwhile", func() bool {
		s := d.Snapshot()
		if s.Prompt != nil {
			_, _ = d.Execute(record.VerbConfirm, record.Command{Prompt: s.Prompt.ID}) // it may just have been confirmed
		}
		return s.State == record.StateFinished
	})

	t.Log("the page catches up with a console that has started anew")
	link.console.Store(open(t, homeOf(d)))
	page.awaitText("#notice h2", "Verdict: pass")
	page.await(visible("#map .cube") + " && " + visible("#depth .curve") + " && !" + visible("#connection *"))
	checkResultOnPage(page)

	t.Log("the report")
	page.do(chromedp.KeyEvent("4"))
	page.awaitText("#runs li b", hostileName)
	page.visit(operator, evaluate[string](page, `new URL(document.querySelector('#runs a[target]').href).pathname`))
	page.awaitText("body", hostileName)
	page.awaitText("body", "simulated")
}

func checkResultOnPage(page tab) {
	t := page.t
	t.Helper()
	if shown, err := strconv.ParseFloat(page.text(".cell.measured"), 64); err != nil || math.Abs(shown/sceneSAR1g-1) > 0.03 {
		t.Errorf("the matrix shows %g (%v), and the scene has %g", shown, err, sceneSAR1g)
	}
	page.awaitText("#zoom figcaption", "first layer")
	// Green rises all along the colour scale. The outline, of 90 by 45 mm, turns pixels into millimetres.
	at := evaluate[[2]float64](page, `(() => {
		const image = document.querySelector('#map image'), box = image.getBoundingClientRect();
		const canvas = Object.assign(document.createElement('canvas'), {width: 300, height: 200});
		canvas.getContext('2d').drawImage(image, 0, 0, canvas.width, canvas.height);
		const outline = document.querySelector('#map .outline').getBoundingClientRect();
		const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
		let best = 0;
		for (let i = 0; i < data.length / 4; i++) if (data[4 * i + 1] > data[4 * best + 1]) best = i;
		const x = box.x + box.width * (best % canvas.width) / canvas.width, y = box.y + box.height * best / canvas.width / canvas.height;
		return [90 * ((x - outline.x) / outline.width - 0.5), 45 * (0.5 - (y - outline.y) / outline.height)];
	})()`)
	if math.Hypot(at[0]-sceneX, at[1]-sceneY) > 5 {
		t.Errorf("the map is brightest at %.1f mm, and the scene's source is at %d, %d", at, sceneX, sceneY)
	}
	if !strings.Contains(page.text("#status"), hostileName) || !strings.EqualFold(page.text("#marks"), "partial scope\nsimulated") {
		t.Errorf("the page is headed %q, and marked %q", page.text("#status"), page.text("#marks"))
	}
	page.click(".cell.reduced")
	page.awaitText("#readout .reason", "≤ 0.8 W/kg")
	page.do(chromedp.KeyEvent(kb.ArrowRight + kb.Enter))
	page.awaitText("#readout", "within the limit of 1.6")
}

func TestAnotherBenchOnATablet(t *testing.T) {
	page := openBrowser(t)
	d, _ := startDaemon(t, t.TempDir(), station.Options{Policy: testPolicy})
	other, stopOther := startDaemon(t, t.TempDir(), station.Options{Name: "annex", ByHand: true, NATS: remoteOf(d, access.Service)})
	page.do(chromedp.EmulateViewport(768, 1024))
	page.visit(listen(t, open(t, homeOf(d)), access.Operator), "/#view=benches")
	page.click(`#benches [data-key="annex"]`)
	page.awaitText("#bench-name", "annex")

	t.Log("Stop is in view at the foot of a long page, and the run can be taken up again")
	page.click(`#views [data-key="queue"]`)
	page.upload(testCampaign)
	page.click("#start")
	page.awaitText("#notice", "Stand clear")
	page.click(`#views [data-key="equipment"]`)
	page.awaitText("#call", "The bench waits for the operator")
	page.awaitText("#equipment", "Liquids")
	if !evaluate[bool](page, `(() => {
		document.querySelector('#equipment').lastElementChild.scrollIntoView();
		const box = document.querySelector('#stop').getBoundingClientRect();
		return document.querySelector('main').scrollTop > 0 && document.elementFromPoint(box.right - 5, box.y + 5)?.id === 'stop';
	})()`) {
		t.Error("Stop is out of view")
	}
	page.click("#stop")
	page.do(chromedp.KeyEvent("l"))
	page.awaitText("#notice", "Aborted by the console")
	if s := other.Snapshot(); s.State != record.StateStopped || d.Snapshot().Run != "" {
		t.Errorf("after Stop the bench on show is %s", s.State)
	}
	page.click("#take-up")
	page.awaitText("#notice", "Stand clear")

	t.Log("the bench goes away")
	stopOther()
	page.awaitText("#connection", "Bench annex has not answered")
	page.do(chromedp.KeyEvent(kb.Escape))
	page.awaitText("#refusal", "emergency stop")
}
