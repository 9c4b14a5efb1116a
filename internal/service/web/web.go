// Package web is the HTTP server under the console, the metrics and the health route: where it
// listens, who may use it, and its defences against other sites' pages.
package web

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"strings"
	"time"

	"sard/internal/service/access"
)

// HealthPath is the one route that needs no password.
const HealthPath = "/healthz"

// Server is a running HTTP server.
type Server struct {
	// URL is where it listens.
	URL  string
	http *http.Server
}

// Listen serves handler on address until Close.
func Listen(address string, policy *access.Policy, handler http.Handler) (*Server, error) {
	if err := policy.CheckListen(address); err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another --http", err)
	}
	s := &Server{URL: "http://" + listener.Addr().String(), http: &http.Server{
		Handler:           http.NewCrossOriginProtection().Handler(guard(policy, handler)),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: stdlog.New(io.Discard, "", 0),
	}}
	if config := policy.TLS(); config != nil {
		listener, s.URL = tls.NewListener(listener, config), "https://"+listener.Addr().String()
	}
	go func() { _ = s.http.Serve(listener) }() // it ends only by Close
	return s, nil
}

// Close drops every connection, since pages hold theirs open.
func (s *Server) Close() error { return s.http.Close() }

type roleKey struct{}

// RoleOf returns the role of a request's user.
func RoleOf(r *http.Request) access.Role {
	role, _ := r.Context().Value(roleKey{}).(access.Role)
	return role
}

func guard(policy *access.Policy, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("X-Frame-Options", "DENY")
		w.Header().Set("Referrer-Policy", "same-origin")
		role := access.Operator
		user, password, _ := r.BasicAuth()
		switch {
		// With no passwords, only the Host header can stop DNS rebinding: a page of another site whose name resolves to this machine.
		case policy == nil && !access.IsLoopback(hostOf(r)):
			http.Error(w, "open this page as 127.0.0.1 or localhost", http.StatusMisdirectedRequest)
			return
		case policy == nil:
		case r.URL.Path == HealthPath:
			role = access.Supervisor
		case access.Role(user) != access.Service && policy.Admits(access.Role(user), password):
			role = access.Role(user)
		default:
			w.Header().Set("WWW-Authenticate", `Basic realm="sard", charset="UTF-8"`)
			http.Error(w, "log in as operator or supervisor", http.StatusUnauthorized)
			return
		}
		if role != access.Operator && r.Method != http.MethodGet && r.Method != http.MethodHead {
			http.Error(w, "a supervisor may only watch; log in as operator", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), roleKey{}, role)))
	})
}

func hostOf(r *http.Request) string {
	if host, _, err := net.SplitHostPort(r.Host); err == nil {
		return host
	}
	return strings.Trim(r.Host, "[]")
}
