package bus

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net"
	"strconv"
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
		JetStream: true, StoreDir: o.StoreDir, TLSConfig: o.Policy.TLS(), TLSTimeout: 5,
	}
	if port == 0 {
		opts.Port = server.RANDOM_PORT
	}
	s := &Server{log: o.Log}
	if o.Policy != nil {
		secret := rand.Text()
		s.login = nats.UserInfo("sard", secret)
		opts.Users = []*server.User{{Username: "sard", Password: secret}}
		for role, password := range o.Policy.Passwords() {
			opts.Users = append(opts.Users, &server.User{Username: string(role), Password: password, Permissions: permissions(role)})
		}
	}
	if s.nats, err = server.NewServer(opts); err != nil {
		return nil, fmt.Errorf("starting the NATS server: %w", err)
	}
	log := &serverLog{log: o.Log}
	s.nats.SetLogger(log, false, false)
	s.nats.Start()
	if log.fatal.Load() != nil || !s.nats.ReadyForConnections(20*time.Second) {
		s.Close()
		return nil, fmt.Errorf("the NATS server did not start on %s (%s); if a sard is running there use it, or else choose another --listen",
			o.Listen, *cmp.Or(log.fatal.Load(), new("no answer")))
	}
	return s, nil
}

// permissions are those of docs/nats.md. Reading a stream takes requests to JetStream, but none
// that changes it.
func permissions(role access.Role) *server.Permissions {
	publish := []string{
		"sard.status.*", "$SRV.>", "$JS.API.INFO", "$JS.API.STREAM.NAMES", "$JS.API.STREAM.LIST", "$JS.API.STREAM.INFO.*",
		"$JS.API.STREAM.MSG.GET.*", "$JS.API.CONSUMER.CREATE.>", "$JS.API.CONSUMER.INFO.>", "$JS.API.CONSUMER.MSG.NEXT.>",
		"$JS.API.CONSUMER.DELETE.>",
	}
	switch role {
	case access.Service:
		return nil
	case access.Operator:
		publish = append(publish, "sard.cmd.>")
	}
	return &server.Permissions{
		Publish:   &server.SubjectPermission{Allow: publish},
		Subscribe: &server.SubjectPermission{Allow: []string{"sard.run.>", "sard.snapshot.*", "_INBOX.>"}},
	}
}

// URL is where clients connect.
func (s *Server) URL() string { return s.nats.ClientURL() }

// Connect opens a connection from within this process, with every right.
func (s *Server) Connect(name string) (*Conn, error) {
	return connect("", s.log, nats.Name(name), nats.InProcessServer(s.nats), s.login)
}

// Close stops the server.
func (s *Server) Close() {
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
}

// serverLog passes on the server's warnings, and keeps the reason why it could not start.
type serverLog struct {
	log   zerolog.Logger
	fatal atomic.Pointer[string]
}

func (l *serverLog) Fatalf(format string, v ...any) { l.fatal.Store(new(fmt.Sprintf(format, v...))) }
func (l *serverLog) Errorf(format string, v ...any) { logServer(l.log.Warn(), format, v) }
func (l *serverLog) Warnf(format string, v ...any)  { logServer(l.log.Debug(), format, v) }
func (*serverLog) Noticef(string, ...any)           {}
func (*serverLog) Debugf(string, ...any)            {}
func (*serverLog) Tracef(string, ...any)            {}

func logServer(event *zerolog.Event, format string, v []any) {
	event.Str("text", fmt.Sprintf(format, v...)).Msg("NATS server")
}
