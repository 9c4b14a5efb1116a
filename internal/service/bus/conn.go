// Package bus is sard's use of NATS: the embedded server, the stream of each bench's records, and
// the requests that carry commands and decisions.
package bus

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"
)

const (
	// retryPause is the wait before trying an unreachable server or service again.
	retryPause     = 100 * time.Millisecond
	requestTimeout = 3 * time.Second
)

// Remote says how to reach a NATS server or cluster.
type Remote struct {
	// URL may list several servers, with commas between them.
	URL            string
	User, Password string
	// Creds is a NATS credentials file. CA, Cert and Key are PEM files for TLS.
	Creds, CA, Cert, Key string
}

// Conn is a connection to NATS. It reconnects for as long as it is open.
type Conn struct {
	nats *nats.Conn
	js   jetstream.JetStream
	log  zerolog.Logger
	// embedded is the server, if it is in this process.
	embedded *Server
}

// Dial connects to a server outside this process.
func Dial(r Remote, name string, log zerolog.Logger) (*Conn, error) {
	opts := []nats.Option{nats.Name(name)}
	if r.User != "" {
		opts = append(opts, nats.UserInfo(r.User, r.Password))
	}
	if r.Creds != "" {
		opts = append(opts, nats.UserCredentials(r.Creds))
	}
	if r.CA != "" {
		opts = append(opts, nats.RootCAs(r.CA))
	}
	if r.Cert != "" {
		opts = append(opts, nats.ClientCert(r.Cert, r.Key))
	}
	conn, err := connect(r.URL, log, opts...)
	if err == nil {
		return conn, nil
	}
	remedy := "check that `sard serve` or a NATS server is running there, or give --nats"
	switch text := err.Error(); {
	case errors.Is(err, nats.ErrAuthorization):
		remedy = "give --user and set SARD_PASSWORD, or give --creds"
	case errors.As(err, &x509.HostnameError{}):
		remedy = "the server answers, but its certificate is for another name; give that name in --nats"
	case errors.As(err, &x509.CertificateInvalidError{}):
		remedy = "the server answers, but its certificate is not valid; check both clocks, or renew it"
	case errors.As(err, &x509.UnknownAuthorityError{}), strings.Contains(text, "x509:"):
		remedy = "the server answers, but its certificate is not trusted; give the authority that signed it with --tls-ca"
	case strings.Contains(text, "tls:"), errors.Is(err, nats.ErrSecureConnWanted):
		remedy = "the server answers, but no secure connection was made; check --tls-ca, --tls-cert and --tls-key"
	}
	// The library's errors can quote the URL, so only their text is kept.
	return nil, errors.New(Redact(fmt.Sprintf("NATS at %s: %v; %s", r.URL, err, remedy)))
}

var userInfo = regexp.MustCompile(`([a-z]+://)?[^\s",]+@`)

// Redact takes passwords and tokens out of the URLs in a text.
func Redact(text string) string { return userInfo.ReplaceAllString(text, "$1***@") }

func connect(url string, log zerolog.Logger, opts ...nats.Option) (*Conn, error) {
	nc, err := nats.Connect(url, append(opts,
		nats.MaxReconnects(-1), nats.ReconnectWait(2*retryPause), nats.PingInterval(5*time.Second),
		// With no buffer, a command sent in an outage fails at once and cannot act later.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn().Err(err).Msg("lost NATS; reconnecting")
			}
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Debug().Err(err).Msg("NATS") }),
	)...)
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(nc)
	if err != nil {
		nc.Close()
		return nil, err
	}
	return &Conn{nats: nc, js: js, log: log}, nil
}

// Connected reports whether the server can be reached just now.
func (c *Conn) Connected() bool { return c.nats.IsConnected() }

// interruptions counts the times at which the streams may have lost their ends.
func (c *Conn) interruptions() uint64 {
	if c.embedded == nil {
		return c.nats.Stats().Reconnects
	}
	return c.nats.Stats().Reconnects + c.embedded.storeReopenings.Load()
}

// Close sends what is pending, and closes the connection.
func (c *Conn) Close() {
	if c.Connected() {
		_ = c.nats.FlushTimeout(time.Second) // a failure loses nothing that is not also kept elsewhere
	}
	c.nats.Close()
}

// request sends question as JSON and decodes the answer.
func (c *Conn) request(ctx context.Context, subject string, question, answer any) error {
	data, err := json.Marshal(question)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	msg, err := c.nats.RequestWithContext(ctx, subject, data)
	// A consumer can be pointed at this inbox, and the client takes its record for the reply: an old verdict for a decision, say.
	// Such a message keeps its own subject. Every request of sard's is safe to repeat.
	for err == nil && strings.HasPrefix(msg.Subject, "sard.") {
		msg, err = c.nats.RequestWithContext(ctx, subject, data)
	}
	if err != nil {
		if last := c.nats.LastError(); errors.Is(last, nats.ErrPermissionViolation) && strings.Contains(last.Error(), `"`+subject+`"`) {
			return ErrForbidden
		}
		return err
	}
	return json.Unmarshal(msg.Data, answer)
}

// ErrForbidden is the server's refusal of a request.
var ErrForbidden = errors.New("this user may only watch; log in as an operator")

// mayReplyTo stops a client from using a reply to publish on a subject that is forbidden to it.
func mayReplyTo(subject string) bool {
	return subject != "" && !strings.HasPrefix(subject, "sard.") && !strings.HasPrefix(subject, "$")
}

func pause(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(retryPause):
		return nil
	}
}
