package webconsole

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"time"

	"sard/internal/base/version"
	"sard/internal/view/console"
	"sard/internal/view/plot"
)

const (
	// heartbeat is the longest that a page waits for news, so that a longer silence means a lost connection.
	heartbeat = time.Second
	// maxWaiters is how many requests of one machine may wait for news. A browser opens six
	// connections to a server for all its tabs together, and Stop must find one free.
	maxWaiters = 3
)

// frame is all that a page needs to be up to date, whatever it has missed. The server keeps
// nothing for a page, so a slow one just gets fewer frames.
type frame struct {
	// Revision goes back as `after`, to wait for the next change.
	Revision int64  `json:"revision"`
	Version  string `json:"version"`
	Control  bool   `json:"control"`
	// Now is the server's time, since the page's own clock may be wrong.
	Now time.Time `json:"now"`
	// NATS is false while the console cannot reach the NATS server.
	NATS    bool        `json:"nats"`
	Benches []benchView `json:"benches"`
	// Bench and Run are those asked for, or else the obvious ones.
	Bench string `json:"bench"`
	Run   string `json:"run"`
	runFrame
}

func (c *Console) serveLive(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	f := frame{Version: version.String(), Now: time.Now(), Control: c.mayControl(r), Bench: query.Get("bench"), Run: query.Get("run")}
	if err := checkNames(f.Bench, f.Run); err != nil {
		return err
	}
	if after, err := strconv.ParseInt(query.Get("after"), 10, 64); err == nil {
		c.waiters.admit(clientOf(r), func() { c.changes.await(r.Context(), after) })
	}
	// The revision is read first: a change that comes meanwhile then costs a frame, and is not lost.
	f.Revision, f.NATS, f.Benches = c.changes.revision(), c.options.Conn.Connected(), c.roster.list()
	for _, b := range f.Benches {
		if f.Bench == "" {
			f.Bench = b.Bench
		}
		if f.Run == "" && f.Bench == b.Bench {
			f.Run = b.Run
		}
	}
	if f.Bench != "" && f.Run != "" {
		pinned, _ := strconv.ParseInt(query.Get("scan"), 10, 64) // without one, the present scan
		asked := console.Request{Scan: pinned, SummaryTag: query.Get("summary_tag"), ScanTag: query.Get("scan_tag")}
		f.runFrame = c.followers.frame(runID{f.Bench, f.Run}, asked)
	}
	return writeJSON(w, f)
}

func (c *Console) serveFigures(w http.ResponseWriter, r *http.Request) error {
	const minPixels, maxPixels = 130, 1600
	query := r.URL.Query()
	var sizes [3]plot.Size
	for i, name := range []string{"map", "zoom", "depth"} {
		var width, height int
		_, _ = fmt.Sscanf(query.Get(name), "%dx%d", &width, &height) // without a size, the smallest
		sizes[i] = plot.Size{float64(min(max(width, minPixels), maxPixels)), float64(min(max(height, minPixels), maxPixels))}
	}
	id, _ := strconv.ParseInt(query.Get("scan"), 10, 64) // without one, the present scan
	f := c.followers.get(runID{r.PathValue("bench"), r.PathValue("run")})
	figures, err := inTurn(r.Context(), c.drawing, func() (string, error) {
		if a := f.attempt(id); a != nil {
			return console.Figures(a, sizes, query.Has("probe")), nil
		}
		return "", refusal{http.StatusNotFound, errors.New("the console does not hold that scan")}
	})
	if err == nil {
		w.Header().Set("Content-Type", "application/xml")
		_, _ = io.WriteString(w, figures) // a page that has gone asks again
	}
	return err
}

func clientOf(r *http.Request) string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}
