package console

import (
	"net"
	"net/http"
	"strconv"
	"time"

	"sard/internal/base/version"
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
	f := frame{Version: version.String(), Control: c.mayControl(r), Bench: query.Get("bench"), Run: query.Get("run")}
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
		f.runFrame = c.followers.frame(runID{f.Bench, f.Run}, wish{pinned, query.Get("summary_tag"), query.Get("scan_tag")})
	}
	return writeJSON(w, f)
}

func clientOf(r *http.Request) string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}
