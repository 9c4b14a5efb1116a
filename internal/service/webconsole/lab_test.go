package webconsole

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	hilsim "sard/hil-sim"
	"sard/internal/base/yamlfile"
	"sard/internal/input/bench"
	"sard/internal/service/access"
	"sard/internal/service/bus"
	"sard/internal/service/daemon"
	"sard/internal/service/station"
	"sard/internal/service/web"
	"sard/record"
)

// patience is for a machine that is busy with much else.
const patience = 2 * time.Minute

const hostileName = `<script>alert(1)</script><img src=x onerror=alert(2)>`

// One test is scanned, and its result makes the other two needless.
const testCampaign = `
device: {name: "` + hostileName + `", category: handset, size_mm: [90, 45, 8]}
rules: fcc-kdb447498
positions: [{name: back, face: back, exposure: body, separation_mm: 5}]
radios:
  - name: Link
    technology: generic
    band_mhz: [1850, 1910]
    tune_up_dbm: 24
    channels:
      - {channel: 1, freq_mhz: 1852, conducted_dbm: 24}
      - {channel: 2, freq_mhz: 1880, conducted_dbm: 24}
      - {channel: 3, freq_mhz: 1908, conducted_dbm: 24}
`

// What the scene radiates.
const (
	sceneSAR1g     = 0.5
	sceneX, sceneY = 20, 10
	testScene      = `{ideal: true, sources: [{field: hotspot, hotspot: {width_mm: [12, 12]}, sar_1g: 0.5, offset_mm: [20, 10]}]}`
)

var testPolicy = &access.Policy{OperatorPassword: "operator-secret", SupervisorPassword: "supervisor-secret", ServicePassword: "service-secret"}

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// startDaemon serves a simulated bench until the test ends, or stop is called.
func startDaemon(t testing.TB, dir string, o station.Options) (d *daemon.Daemon, stop func()) {
	t.Helper()
	return startDaemonWith(t, dir, o, daemon.Extras{})
}

func startDaemonWith(t testing.TB, dir string, o station.Options, extras daemon.Extras) (d *daemon.Daemon, stop func()) {
	t.Helper()
	o.Bench, o.Scene, o.Log, o.Patience = cmp.Or(o.Bench, bench.Sim), &hilsim.Scene{}, zerolog.Nop(), patience
	if err := yamlfile.Parse("scene", []byte(testScene), o.Scene); err != nil {
		t.Fatal(err)
	}
	d = must(daemon.Open(context.Background(), dir, o, extras))(t)
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { d.Serve(ctx) })
	stop = sync.OnceFunc(func() {
		cancel()
		serving.Wait()
		d.Close()
	})
	t.Cleanup(stop)
	return d, stop
}

func remoteOf(d *daemon.Daemon, role access.Role) bus.Remote {
	return bus.Remote{URL: d.URL, User: string(role), Password: testPolicy.Passwords()[role]}
}

func homeOf(d *daemon.Daemon) Options {
	return Options{Conn: d.Conn, Home: Home{Name: d.Name, File: d.File, RunsDir: d.RunsDir}}
}

func open(t testing.TB, o Options) *Console {
	c := New(o)
	t.Cleanup(c.Close)
	return c
}

// client asks a console as one role. With no role there are no passwords.
type client struct {
	t    testing.TB
	base string
	role access.Role
}

func listen(t testing.TB, handler http.Handler, role access.Role) client {
	t.Helper()
	policy := testPolicy
	if role == "" {
		policy = nil
	}
	server := must(web.Listen("127.0.0.1:0", policy, handler))(t)
	t.Cleanup(func() { _ = server.Close() })
	return client{t, server.URL, role}
}

type answer struct {
	status int
	header http.Header
	body   string
}

// send takes headers as names and values in turn.
func (c client) send(method, path, body string, headers ...string) answer {
	c.t.Helper()
	request := must(http.NewRequestWithContext(c.t.Context(), method, c.base+path, strings.NewReader(body)))(c.t)
	if c.role != "" {
		request.SetBasicAuth(string(c.role), testPolicy.Passwords()[c.role])
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = cmp.Or(request.Header.Get("Host"), request.Host)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		c.t.Fatal(err)
	}
	defer response.Body.Close()
	return answer{response.StatusCode, response.Header, string(must(io.ReadAll(response.Body))(c.t))}
}

func decode[T any](c client, method, path, body string) (v T) {
	c.t.Helper()
	a := c.send(method, path, body)
	if err := json.Unmarshal([]byte(a.body), &v); err != nil || a.status != http.StatusOK {
		c.t.Fatalf("%s %s: %d %s (%v)", method, path, a.status, a.body, err)
	}
	return v
}

// await returns the first frame for which a condition holds.
func (c client) await(what string, query url.Values, holds func(frame) bool) (f frame) {
	c.t.Helper()
	eventually(c.t, what, func() bool {
		f = decode[frame](c, http.MethodGet, "/api/live?"+query.Encode(), "")
		return holds(f)
	})
	return f
}

// measure plans a campaign and queues it as the page does, and waits for its end.
func (c client) measure(campaign string) frame {
	c.t.Helper()
	plan := decode[preview](c, http.MethodPost, "/api/benches/sim/plan", campaign)
	body := must(json.Marshal(request{Submission: &plan.Submission}))(c.t)
	reply := decode[record.Reply](c, http.MethodPost, "/api/benches/sim/commands/submit", string(body))
	return c.await("the end of the run", nil, func(f frame) bool { return f.Run == reply.Run && ended(f) && f.Benches[0].Active == "" })
}

func ended(f frame) bool { return f.Summary != nil && f.Summary.Progress.State == record.StateFinished }
