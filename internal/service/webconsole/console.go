// Package webconsole is the server behind the operator's web page. It learns of benches and
// runs over NATS, as any client does, so that no page can slow a scan.
package webconsole

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"sard/internal/input/bench"
	"sard/internal/service/access"
	"sard/internal/service/bus"
	"sard/internal/service/web"
	"sard/internal/view/console"
	"sard/internal/view/plot"
	"sard/record"
)

// pagePolicy lets the page load and ask nothing but this server, and forbids making HTML of text.
const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// Options describe a console.
type Options struct {
	Conn *bus.Conn
	// Home is the zero value where this process has no bench.
	Home Home
	// WatchOnly makes a supervisor of everyone.
	WatchOnly bool
}

// Home is the bench of this process, whose files say more than its stream does.
type Home struct {
	Name string
	File func() (*bench.File, error)
	// RunsDir has a folder for each run. It is empty for a bench that does one run, and has no queue.
	RunsDir string
}

// Console is an http.Handler, to be served by web.Listen, which gives each request its role.
type Console struct {
	options   Options
	routes    *http.ServeMux
	changes   *changes
	roster    *roster
	followers *followers
	archive   *archive
	// amended is the run that an amendment was last planned for. It belongs to whoever has the heavy turn.
	amended replayed
	waiters waiters
	// heavy admits one plan or report at a time, and drawing one scan, so that the bench keeps its processor.
	heavy, drawing chan struct{}

	visited     chan struct{}
	markVisited func()
	stop        context.CancelFunc
	workers     sync.WaitGroup
}

// New starts to watch the NATS system. Close ends that.
func New(o Options) *Console {
	ctx, stop := context.WithCancel(context.Background())
	c := &Console{options: o, changes: newChanges(), visited: make(chan struct{}), stop: stop}
	c.heavy, c.drawing = make(chan struct{}, 1), make(chan struct{}, 1)
	c.markVisited = sync.OnceFunc(func() { close(c.visited) })
	c.archive = &archive{conn: o.Conn, home: o.Home, known: map[runID]knownRun{}}
	c.roster = &roster{conn: o.Conn, home: o.Home, changes: c.changes, benches: map[string]*benchView{}}
	c.followers = &followers{archive: c.archive, changes: c.changes, open: map[runID]*follower{}}
	c.workers.Go(func() { c.roster.keep(ctx) })
	c.workers.Go(func() { c.followers.keep(ctx) })

	c.routes = http.NewServeMux()
	for _, path := range []string{"/{$}", "/icon.svg", "/css/{file}", "/js/{file}"} {
		c.routes.Handle("GET "+path, http.FileServerFS(console.Page()))
	}
	c.routes.HandleFunc("GET /css/plot.css", func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "plot.css", time.Time{}, strings.NewReader(plot.Style))
	})
	c.routes.Handle("GET /api/benches/{bench}/runs/{run}/figures", route(c.serveFigures))
	c.routes.Handle("GET /api/live", route(c.serveLive))
	c.routes.Handle("GET /api/benches/{bench}/equipment", route(c.serveEquipment))
	c.routes.Handle("GET /api/benches/{bench}/runs", route(c.serveRuns))
	c.routes.Handle("GET /api/benches/{bench}/runs/{run}", route(c.serveRun))
	c.routes.Handle("GET /api/benches/{bench}/runs/{run}/campaign", route(c.serveCampaign))
	c.routes.Handle("GET /api/templates", route(serveTemplates))
	c.routes.Handle("GET /runs/{bench}/{run}/{file}", route(c.serveFile))
	c.routes.Handle("GET /runs/{bench}/{run}/photos/{number}", route(c.servePhoto))
	c.routes.Handle("POST /api/benches/{bench}/plan", route(c.servePlan))
	c.routes.Handle("POST /api/benches/{bench}/commands/{verb}", route(c.serveCommand))
	return c
}

// Visited is closed once a page has been opened.
func (c *Console) Visited() <-chan struct{} { return c.visited }

// Close stops watching.
func (c *Console) Close() {
	c.stop()
	c.workers.Wait()
}

func (c *Console) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", pagePolicy)
	w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
	w.Header().Set("Cache-Control", "no-store")
	if r.Method != http.MethodGet && r.Method != http.MethodHead && !c.mayControl(r) {
		http.Error(w, "this console only watches", http.StatusForbidden)
		return
	}
	c.markVisited()
	c.routes.ServeHTTP(w, r)
}

func (c *Console) mayControl(r *http.Request) bool {
	return web.RoleOf(r) == access.Operator && !c.options.WatchOnly
}

// refusal is an error with its HTTP status. Any other error is blamed on NATS or the bench.
type refusal struct {
	status int
	error
}

// route is a handler whose bench and run are safe in subjects and paths, and whose error goes out as text.
type route func(http.ResponseWriter, *http.Request) error

func (serve route) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := checkNames(r.PathValue("bench"), r.PathValue("run"))
	if err == nil {
		err = serve(w, r)
	}
	var refused refusal
	var tooLarge *http.MaxBytesError
	switch {
	case err == nil:
	case errors.As(err, &tooLarge):
		http.Error(w, fmt.Sprintf("that is over the limit of %d KiB; send less at once", tooLarge.Limit>>10), http.StatusRequestEntityTooLarge)
	case errors.As(err, &refused):
		http.Error(w, err.Error(), refused.status)
	case errors.Is(err, bus.ErrNotKept):
		http.Error(w, err.Error(), http.StatusNotFound)
	default:
		http.Error(w, err.Error(), http.StatusBadGateway)
	}
}

func (r refusal) Unwrap() error { return r.error }

// checkNames lets a name be left out.
func checkNames(names ...string) error {
	for _, name := range names {
		if name != "" && !record.IsName(name) {
			return refusal{http.StatusNotFound, fmt.Errorf("%.80q is not the name of a bench or a run", name)}
		}
	}
	return nil
}

func writeJSON[T any](w http.ResponseWriter, v T) error {
	data, err := json.Marshal(v)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(data) // a page that has gone asks again
	return nil
}

// inTurn runs heavy work once no other is running.
func inTurn[T any](ctx context.Context, turn chan struct{}, work func() (T, error)) (none T, err error) {
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
		return work()
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
