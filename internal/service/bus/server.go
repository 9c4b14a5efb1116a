package bus

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"sard/internal/service/access"
)

// ServerOptions describe the embedded NATS server.
type ServerOptions struct {
	// Listen is host:port; port 0 takes any free one.
	Listen   string
	StoreDir string
	Policy   *access.Policy
	Log      zerolog.Logger
}

// Server is the embedded NATS server.
type Server struct {
	nats *server.Server
	// login is how this process logs in when the server has passwords.
	login nats.Option
	log   zerolog.Logger

	storeReopenings atomic.Uint64
	stopKeeper      context.CancelFunc
	keeper          sync.WaitGroup
}

// Serve starts the embedded server. It does not sync each message to the disk: a record is
// durable in its run's folder before it is published, and is published again if the stream lacks it.
func Serve(o ServerOptions) (*Server, error) {
	if err := o.Policy.CheckListen(o.Listen); err != nil {
		return nil, err
	}
	host, portText, _ := net.SplitHostPort(o.Listen)
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: the port must be a number", o.Listen)
	}
	opts := &server.Options{
		ServerName: "sard", Host: host, Port: int(port), NoSigs: true,
		JetStream: true, JetStreamMaxStore: storeLimit, StoreDir: o.StoreDir, TLSConfig: o.Policy.TLS(), TLSTimeout: 5,
	}
	if port == 0 {
		opts.Port = server.RANDOM_PORT
	}
	s := &Server{log: o.Log}
	if o.Policy != nil {
		secret := rand.Text()
		s.login = nats.UserInfo("sard", secret)
		opts.Users = []*server.User{{Username: "sard", Password: secret}}
		addRoles(opts, o.Policy)
	}
	// The server adds its own account to the options.
	roles := slices.Clone(opts.Accounts)
	s.nats, err = server.NewServer(opts)
	if err == nil {
		err = linkAccounts(s.nats, roles)
	}
	if err != nil {
		return nil, fmt.Errorf("starting the NATS server: %w", err)
	}
	log := &serverLog{log: o.Log}
	s.nats.SetLogger(log, false, false)
	s.nats.Start()
	ctx, stop := context.WithCancel(context.Background())
	s.stopKeeper = stop
	if log.fatal.Load() != nil || !s.nats.ReadyForConnections(20*time.Second) {
		s.Close()
		return nil, fmt.Errorf("the NATS server did not start on %s (%s); if a sard is running there use it, or else choose another --listen",
			o.Listen, *cmp.Or(log.fatal.Load(), new("no answer")))
	}
	if err := s.openStreams(); err != nil {
		s.Close()
		return nil, fmt.Errorf("opening the NATS store in %s: %w", o.StoreDir, err)
	}
	store := server.JetStreamConfig{StoreDir: o.StoreDir, MaxStore: storeLimit, Strict: true}
	s.keeper.Go(func() { s.keepStore(ctx, store, log) })
	return s, nil
}

// URL is where clients connect.
func (s *Server) URL() string { return s.nats.ClientURL() }

// Connect opens a connection from within this process, with every right.
func (s *Server) Connect(name string) (*Conn, error) {
	// People may subscribe to the usual inboxes. These they cannot see, and so cannot have the server send to.
	conn, err := connect("", s.log, nats.Name(name), nats.InProcessServer(s.nats), s.login, nats.CustomInboxPrefix("_SARD_INBOX"))
	if err == nil {
		conn.embedded = s
	}
	return conn, err
}

// Close stops the server.
func (s *Server) Close() {
	s.stopKeeper()
	s.keeper.Wait()
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
}

// serverLog passes on the server's warnings, and keeps the reason why it could not start.
type serverLog struct {
	log   zerolog.Logger
	fatal atomic.Pointer[string]
	// hasError is set by each error, and cleared by whoever looks into it.
	hasError atomic.Bool
}

func (l *serverLog) Fatalf(format string, v ...any) { l.fatal.Store(new(fmt.Sprintf(format, v...))) }
func (l *serverLog) Warnf(format string, v ...any)  { logServer(l.log.Debug(), format, v) }
func (*serverLog) Noticef(string, ...any)           {}
func (*serverLog) Debugf(string, ...any)            {}
func (*serverLog) Tracef(string, ...any)            {}

func (l *serverLog) Errorf(format string, v ...any) {
	l.hasError.Store(true)
	logServer(l.log.Warn(), format, v)
}

func logServer(event *zerolog.Event, format string, v []any) {
	event.Str("text", fmt.Sprintf(format, v...)).Msg("NATS server")
}
