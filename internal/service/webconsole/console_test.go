package webconsole

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"sard/internal/input/bench"
	"sard/internal/service/access"
	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	view "sard/internal/view/console"
	"sard/postproc"
	"sard/record"
)

const (
	get, post = http.MethodGet, http.MethodPost
	abortPath = "/api/benches/sim/commands/abort"
	planPath  = "/api/benches/sim/plan"
)

func TestRefusals(t *testing.T) {
	d, _ := startDaemon(t, t.TempDir(), station.Options{})
	c := open(t, homeOf(d))
	local, operator, supervisor := listen(t, c, ""), listen(t, c, access.Operator), listen(t, c, access.Supervisor)
	stranger := client{t: t, base: operator.base}
	watcher := listen(t, open(t, Options{Conn: d.Conn, WatchOnly: true}), "")

	// A run's folder outside RunsDir, and a table that a campaign from a file could point at.
	outside := filepath.Join(filepath.Dir(d.RunsDir), "outside")
	table := filepath.Join(outside, "table.csv")
	if err := os.Mkdir(outside, 0o755); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{table, filepath.Join(outside, journal.FileName)} {
		if err := os.WriteFile(path, []byte("private words\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	pointing := testCampaign + fmt.Sprintf("rss102_table: {file: %q}\n", table)
	submitted := string(must(json.Marshal(request{Submission: &record.Submission{Campaign: pointing}}))(t))
	huge := strings.Repeat("a", maxUploadBytes+1)

	for _, test := range []struct {
		name               string
		by                 client
		method, path, body string
		headers            []string
		status             int
		says               string
	}{
		{"an operator reaches the bench", operator, post, abortPath, "{}", nil, 409, "no run is on the bench"},
		{"so does the page itself", local, post, abortPath, "{}", []string{"Origin", local.base, "Sec-Fetch-Site", "same-origin"}, 409, "no run"},
		{"an operator is offered controls", operator, get, "/api/live", "", nil, 200, `"control":true`},
		{"a supervisor is not", supervisor, get, "/api/live", "", nil, 200, `"control":false`},
		{"a supervisor's command", supervisor, post, abortPath, "{}", nil, 403, "only watch"},
		{"a supervisor's upload", supervisor, post, planPath, testCampaign, nil, 403, "only watch"},
		{"a watching console's frame", watcher, get, "/api/live", "", nil, 200, `"control":false`},
		{"a watching console's command", watcher, post, abortPath, "{}", nil, 403, "only watches"},
		{"no password", stranger, get, "/api/live", "", nil, 401, "log in"},
		{"a command by GET", local, get, abortPath, "", nil, 405, ""},
		{"another site's form", local, post, abortPath, "{}", []string{"Sec-Fetch-Site", "cross-site"}, 403, ""},
		{"another site, in an old browser", operator, post, abortPath, "{}", []string{"Origin", "http://other.example"}, 403, ""},
		{"a rebound name, reading", local, get, "/api/live", "", []string{"Host", "other.example"}, 421, ""},
		{"a rebound name, commanding", local, post, abortPath, "{}", []string{"Host", "other.example", "Sec-Fetch-Site", "same-origin"}, 421, ""},
		{"a run above the runs", local, get, "/runs/sim/..%2Foutside/report.html", "", nil, 404, "not the name"},
		{"a run above, on Windows", local, get, "/runs/sim/..%5Coutside/results.json", "", nil, 404, "not the name"},
		{"a run above, live", local, get, "/api/live?bench=sim&run=../outside", "", nil, 404, "not the name"},
		{"every run", local, get, "/runs/sim/*/report.html", "", nil, 404, "not the name"},
		{"every bench", local, post, "/api/benches/*/commands/abort", "{}", nil, 404, "not the name"},
		{"a run that never was", local, get, "/runs/sim/none/report.html", "", nil, 404, "does not hold"},
		{"a bench that is not there", local, post, "/api/benches/none/commands/abort", "{}", nil, 502, "no sard answers"},
		{"an unknown command", local, post, "/api/benches/sim/commands/abort.x", "{}", nil, 404, "not a command"},
		{"a chosen ID", local, post, abortPath, `{"id": "mine"}`, nil, 400, "unknown field"},
		{"a huge campaign", local, post, planPath, huge, nil, 413, "1000 KiB"},
		{"a huge command", local, post, abortPath, `{"run": "` + huge, nil, 413, "1000 KiB"},
		{"an empty campaign", local, post, planPath, "", nil, 422, ""},
		{"a misspelt key", local, post, planPath + "?name=my.yaml", strings.Replace(testCampaign, "rules", "rulez", 1), nil, 422, "my.yaml:3"},
		{"an unknown strategy", local, post, planPath + "?strategy=quick", testCampaign, nil, 422, "unknown strategy"},
		{"planning with a path", local, post, planPath, pointing, nil, 422, "cannot point at files"},
		{"submitting with a path", local, post, "/api/benches/sim/commands/submit", submitted, nil, 409, "cannot point at files"},
	} {
		a := test.by.send(test.method, test.path, test.body, test.headers...)
		if a.status != test.status || !strings.Contains(a.body, test.says) || strings.Contains(a.body, "private words") {
			t.Errorf("%s: got %d %.200q, want %d and %q", test.name, a.status, a.body, test.status, test.says)
		}
		if kind := a.header.Get("Content-Type"); strings.Contains(kind, "html") {
			t.Errorf("%s: the answer, which may quote the request, is %s", test.name, kind)
		}
	}
	if policy := local.send(get, "/", "").header.Get("Content-Security-Policy"); !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the page's policy is %q", policy)
	}
}

// wantScan checks a frame against the scene.
func wantScan(t *testing.T, f frame) {
	t.Helper()
	if f.Scan == nil || f.Scan.Measurement == nil {
		t.Fatalf("the frame has no finished scan: %+v", f.runFrame)
	}
	if m := f.Scan.Measurement; math.Abs(m.SAR1g/sceneSAR1g-1) > 0.03 {
		t.Errorf("1 g SAR is %g, and the scene's is %g", m.SAR1g, sceneSAR1g)
	}
	var highest float32
	var at [3]float32
	points := 0
	for _, p := range f.Scan.Passes {
		points += len(p.SAR)
		if top := slices.Max(p.SAR); top > highest {
			highest, at = top, p.Points[slices.Index(p.SAR, top)]
		}
	}
	if math.Hypot(float64(at[0]-sceneX), float64(at[1]-sceneY)) > 6 {
		t.Errorf("the highest reading is at %v, and the scene's source at %d, %d", at, sceneX, sceneY)
	}
	if want := f.Summary.Assessment.Tests[0].Points; points != want {
		t.Errorf("the scan has %d readings, and its result counts %d", points, want)
	}
}

// wantPast checks the list of runs and the files of the one run in it.
func wantPast(t *testing.T, c client, run string) {
	t.Helper()
	list := decode[runList](c, get, "/api/benches/sim/runs", "")
	want := []pastRun{{Run: run, Title: hostileName, Verdict: record.OutcomePass, Scope: record.ScopePartial, Finished: true, Simulated: true}}
	want[0].Highest = &record.Highest{ReportedWKg: sceneSAR1g, LimitWKg: 1.6, MassG: 1}
	if diff := cmp.Diff(want, list.Runs, cmpopts.EquateApprox(0.01, 0), cmp.Comparer(func(time.Time, time.Time) bool { return true })); diff != "" {
		t.Errorf("the runs (-want +got):\n%s", diff)
	}
	for search, found := range map[string]int{"PASS+script": 1, "fail": 0} {
		if list := decode[runList](c, get, "/api/benches/sim/runs?search="+search, ""); len(list.Runs) != found {
			t.Errorf("%s finds %v", search, list.Runs)
		}
	}
	dir, records := t.TempDir(), c.send(get, "/runs/sim/"+run+"/records.jsonl", "")
	must(0, os.WriteFile(filepath.Join(dir, journal.FileName), []byte(records.body), 0o600))(t)
	if !must(postproc.Replay(journal.Records(dir)))(t).Results().Finished || !strings.HasPrefix(records.header.Get("Content-Disposition"), "attachment") {
		t.Errorf("the records come with %v", records.header)
	}
	if book := c.send(get, "/runs/sim/"+run+"/results.xlsx", ""); !strings.HasPrefix(book.body, "PK") {
		t.Errorf("the workbook is %.100q", book.body)
	}
	if older := decode[runList](c, get, "/api/benches/sim/runs?before="+run, ""); len(older.Runs) > 0 {
		t.Errorf("before the first run there are %v", older.Runs)
	}
	page := c.send(get, "/runs/sim/"+run+"/report.html", "")
	if !strings.Contains(page.body, "&lt;script&gt;alert(1)") || strings.Contains(page.body, "<script") {
		t.Errorf("the report does not have the name as text: %d %.200s", page.status, page.body)
	}
	if results := decode[postproc.Results](c, get, "/runs/sim/"+run+"/results.json", ""); len(results.Tests) != 3 || results.Verdict != record.OutcomePass {
		t.Errorf("results.json has %d tests, and the verdict %q", len(results.Tests), results.Verdict)
	}
}

func TestARunIsShownAlikeFromEverywhere(t *testing.T) {
	dir := t.TempDir()
	d, stop := startDaemon(t, dir, station.Options{Policy: testPolicy})
	console := open(t, homeOf(d))
	home := listen(t, console, "")
	live := home.measure(testCampaign)
	wantScan(t, live)
	wantPast(t, home, live.Run)
	query := url.Values{"bench": {"sim"}, "run": {live.Run}}

	t.Run("a page gets only what it lacks", func(t *testing.T) {
		f := decode[frame](home, get, "/api/live?summary_tag="+live.SummaryTag+"&scan_tag="+live.ScanTag, "")
		if f.Summary != nil || f.Scan != nil || f.SummaryTag != live.SummaryTag {
			t.Errorf("a page that is up to date got %+v", f.runFrame)
		}
		wantScan(t, decode[frame](home, get, fmt.Sprint("/api/live?scan=", live.Summary.Scans[0].ID), ""))
		console.followers.mu.Lock()
		defer console.followers.mu.Unlock()
		if n := len(console.followers.open); n != 1 {
			t.Errorf("one run has %d followers", n)
		}
	})

	conn := must(bus.Dial(remoteOf(d, access.Supervisor), "test", zerolog.Nop()))(t)
	t.Cleanup(conn.Close)
	remote := listen(t, open(t, Options{Conn: conn}), "")
	t.Run("with a supervisor's rights on NATS, and no folder", func(t *testing.T) {
		f := remote.await("the run", nil, ended)
		wantScan(t, f)
		if f.SummaryTag != live.SummaryTag || f.ScanTag != live.ScanTag {
			t.Errorf("the tags are %q and %q, and at the bench %q and %q", f.SummaryTag, f.ScanTag, live.SummaryTag, live.ScanTag)
		}
		wantPast(t, remote, live.Run)
		if e := decode[view.Equipment](remote, get, "/api/benches/sim/equipment", ""); e.Run != live.Run || e.Certificates[0].Name != "SIM-0001" {
			t.Errorf("the equipment is %+v", e)
		}
		if p := decode[preview](remote, post, planPath, testCampaign); p.Left.LeastTests != 1 || len(p.Warnings) > 0 {
			t.Errorf("the plan has %+v, and the warnings %q", p.Left, p.Warnings)
		}
	})

	t.Run("whatever the server is made to reply onto its subjects", func(t *testing.T) {
		// The service's account stands for an outside server, where a supervisor shares the stream's.
		service := must(nats.Connect(d.URL, nats.UserInfo("service", testPolicy.ServicePassword)))(t)
		defer service.Close()
		for _, run := range []string{live.Run, "z-made-up"} {
			for _, kind := range []record.Kind{record.KindStart, record.KindSession, record.KindCheck, record.KindVerdict} {
				must(service.Request(record.Subject("sim", run, kind), []byte(`{"type": "reply"}`), patience))(t)
			}
		}
		fresh := listen(t, open(t, Options{Conn: conn}), "")
		wantScan(t, fresh.await("the run", query, ended))
		wantPast(t, fresh, live.Run)
		if list := decode[runList](fresh, get, "/api/benches/sim/runs", ""); list.Runs[0].Run == "z-made-up" {
			t.Errorf("the runs are %+v", list.Runs)
		}
		if e := decode[view.Equipment](fresh, get, "/api/benches/sim/equipment", ""); e.Run != live.Run {
			t.Errorf("the equipment is %+v", e)
		}
	})

	stop()
	remote.await("the loss of the bench", nil, func(f frame) bool { return !f.NATS && !f.Benches[0].Lost.IsZero() })

	t.Run("from its folder, once the stream has lost it", func(t *testing.T) {
		if err := os.RemoveAll(filepath.Join(dir, "nats")); err != nil {
			t.Fatal(err)
		}
		d, _ := startDaemon(t, dir, station.Options{})
		later := listen(t, open(t, homeOf(d)), "")
		wantScan(t, later.await("the run", query, ended))
		wantPast(t, later, live.Run)
	})
}

func TestThePlanWarnsOfMissingSystemChecks(t *testing.T) {
	d, _ := startDaemon(t, t.TempDir(), station.Options{})
	options := homeOf(d)
	path := filepath.Join(t.TempDir(), "bench.yaml")
	file := must(d.File())(t)
	file.Simulator, file.Path = nil, path
	options.Home.File = func() (*bench.File, error) { return file, nil }
	c := listen(t, open(t, options), "")
	if p := decode[preview](c, post, planPath, testCampaign); len(p.Unchecked) != 1 || !slices.Equal(p.ChecksMHz, []float64{1950}) {
		t.Errorf("with no check, the three channels have %q", p.Unchecked)
	}
	check := record.Check{Run: "check", Time: time.Now(), FreqMHz: 1900, Probe: file.Probe.Serial, Liquid: file.Liquids[0].Name, Passed: true}
	check.Setup = file.SetupAt(check.FreqMHz)
	if err := bench.AddCheck(file.ChecksPath(), check); err != nil {
		t.Fatal(err)
	}
	if p := decode[preview](c, post, planPath, testCampaign); len(p.Unchecked) > 0 {
		t.Errorf("after a check, the plan says %q", p.Unchecked)
	}
}

func TestEachTemplateCanBePlannedWithItsTables(t *testing.T) {
	d, _ := startDaemon(t, t.TempDir(), station.Options{})
	c := listen(t, open(t, homeOf(d)), "")
	send := func(campaign string, tables map[string]string) answer {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		must(0, form.WriteField("campaign", campaign))(t)
		for name, content := range tables {
			must(io.WriteString(must(form.CreateFormFile("table", name))(t), content))(t)
		}
		must(0, form.Close())(t)
		return c.send(post, planPath, body.String(), "Content-Type", form.FormDataContentType())
	}
	examples := decode[templates](c, get, "/api/templates", "").Examples
	for name, example := range examples {
		if a := send(string(example.Campaign), example.Tables); a.status != http.StatusOK {
			t.Errorf("%s: %.300s", name, a.body)
		}
	}
	// A table that is on the daemon's disk, and was not sent, is not read.
	watch, onDisk := examples["watch"], filepath.Join(t.TempDir(), "power.csv")
	must(0, os.WriteFile(onDisk, []byte(watch.Tables["power.csv"]), 0o600))(t)
	if a := send(strings.ReplaceAll(string(watch.Campaign), "power.csv", onDisk), nil); !strings.Contains(a.body, "power.csv was not sent") {
		t.Errorf("%.300s", a.body)
	}
	if a := send(string(watch.Campaign), map[string]string{"power.csv": strings.Replace(watch.Tables["power.csv"], "22.8", "x", 1)}); !strings.Contains(a.body, " power.csv:3") {
		t.Errorf("%.300s", a.body)
	}
}
