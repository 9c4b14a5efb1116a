// Package access holds who may do what: the roles, their passwords, and where a daemon may listen.
package access

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strings"

	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

// Role is what a user may do. It is also the user name.
type Role string

// The roles.
const (
	Supervisor Role = "supervisor" // watches
	Operator   Role = "operator"   // watches and sends commands
	Service    Role = "service"    // a bench or post-processor in another process
)

const minPasswordLength = 12

// Policy is the access file. A nil Policy lets everyone on this machine operate.
type Policy struct {
	OperatorPassword   string `json:"operator_password" required:"true"`
	SupervisorPassword string `json:"supervisor_password" required:"true"`
	// ServicePassword lets post-processors and other benches use this daemon's NATS server.
	ServicePassword string `json:"service_password,omitempty"`
	// TLSCert and TLSKey are PEM files, relative to this file. They serve NATS and the console.
	TLSCert string `json:"tls_cert,omitempty"`
	TLSKey  string `json:"tls_key,omitempty"`

	tls *tls.Config
}

// Load reads an access file.
func Load(path string) (*Policy, error) {
	var p Policy
	if err := yamlfile.Read(path, &p); err != nil {
		return nil, withoutSecrets(path, err)
	}
	return &p, nil
}

// safeMessage matches the faults whose messages cannot quote a password.
var safeMessage = regexp.MustCompile(`^ (tls_cert:|[a-z]+_password: (missing|use at least))`)

// withoutSecrets keeps the place of each fault, but not a message that may quote the file.
func withoutSecrets(path string, err error) error {
	place := regexp.MustCompile(`^` + regexp.QuoteMeta(path) + `:\d+:`)
	lines := strings.Split(err.Error(), "\n")
	for i, line := range lines {
		if at := place.FindString(line); at != "" && !safeMessage.MatchString(line[len(at):]) {
			lines[i] = at + ` write it as key: "value", with one of the keys ` +
				"operator_password, supervisor_password, service_password, tls_cert and tls_key"
		}
	}
	return errors.New(strings.Join(lines, "\n"))
}

// LoadReferences reads the TLS certificate.
func (p *Policy) LoadReferences(dir string) error {
	if p.TLSCert == "" && p.TLSKey == "" {
		return nil
	}
	pair, err := tls.LoadX509KeyPair(yamlfile.Resolve(dir, p.TLSCert), yamlfile.Resolve(dir, p.TLSKey))
	if err != nil {
		return problem.List{{Key: "tls_cert", Message: fmt.Sprintf("%v; give both tls_cert and tls_key, as PEM files", err)}}
	}
	p.tls = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	return nil
}

// Validate refuses weak passwords, without quoting them.
func (p *Policy) Validate() error {
	var faults problem.List
	seen := map[string]bool{}
	for _, role := range []Role{Operator, Supervisor, Service} {
		password, given := p.Passwords()[role]
		if given && (len(password) < minPasswordLength || seen[password]) {
			faults.Add(string(role)+"_password", "use at least %d characters, and another password for each role", minPasswordLength)
		}
		seen[password] = true
	}
	return faults.Err()
}

// Passwords returns the roles that can log in.
func (p *Policy) Passwords() map[Role]string {
	passwords := map[Role]string{Operator: p.OperatorPassword, Supervisor: p.SupervisorPassword}
	if p.ServicePassword != "" {
		passwords[Service] = p.ServicePassword
	}
	return passwords
}

// Admits reports whether password is that of the role.
func (p *Policy) Admits(role Role, password string) bool {
	want, known := p.Passwords()[role]
	a, b := sha256.Sum256([]byte(want)), sha256.Sum256([]byte(password))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1 && known
}

// TLS returns nil when connections are not encrypted.
func (p *Policy) TLS() *tls.Config {
	if p == nil {
		return nil
	}
	return p.tls.Clone()
}

// CheckListen refuses an address that other machines could reach, unless there are passwords.
func (p *Policy) CheckListen(address string) error {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf("cannot listen on %q; write it as 127.0.0.1:4222", address)
	}
	if p == nil && !IsLoopback(host) {
		return fmt.Errorf("%s can be reached from other machines, so it needs passwords; give --access FILE, or listen on 127.0.0.1", address)
	}
	return nil
}

// IsLoopback reports whether a host is this machine for certain, with no look-up.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}
