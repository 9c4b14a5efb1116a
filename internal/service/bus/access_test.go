package bus

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"github.com/rs/zerolog"

	"sard/internal/service/access"
	"sard/record"
)

const operatorPassword, supervisorPassword = "operator-secret", "supervisor-secret"

func writeFile(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	return filepath.Join(dir, name)
}

func TestRoles(t *testing.T) {
	s, own := serve(t, &access.Policy{OperatorPassword: operatorPassword, SupervisorPassword: supervisorPassword})
	controller, w := &commanded{}, newJournal(t)
	service, err := own.StartService(t.Context(), bench, controller)
	must(t, err)
	defer service.Close()
	publish(t, own, w, 3)

	for role, password := range map[access.Role]string{access.Operator: operatorPassword, access.Supervisor: supervisorPassword} {
		conn := dial(t, Remote{URL: s.URL(), User: string(role), Password: password})
		mustFollowTo(t, conn, w.End())
		if benches, err := conn.Benches(t.Context()); err != nil || !slices.Equal(benches, []string{bench}) {
			t.Errorf("the %s finds %q, %v", role, benches, err)
		}
		if _, err := conn.Command(t.Context(), bench, record.VerbPause, record.Command{}); errors.Is(err, ErrForbidden) != (role == access.Supervisor) {
			t.Errorf("the %s's command: %v", role, err)
		}
		for _, subject := range []string{
			record.Subject(bench, theRun, record.KindReading), record.Subject(bench, theRun, record.KindVerdict),
			record.SnapshotSubject(bench), record.DecideSubject(""), "_INBOX.a.reply", "$JS.API.STREAM.DELETE." + record.StreamName(bench),
		} {
			must(t, errors.Join(conn.nats.Publish(subject, []byte("{}")), conn.nats.Flush()))
			mustBeRefused(t, conn, subject)
		}
		// Whoever could hear the sequencer's questions could answer them.
		_, err := conn.nats.SubscribeSync(record.DecideSubject("pp"))
		must(t, errors.Join(err, conn.nats.Flush()))
		mustBeRefused(t, conn, record.DecideSubject("pp"))
		// Nor can the bench be made to publish for them, by the subject given for its reply.
		must(t, conn.nats.PublishRequest(record.StatusSubject(bench), record.Subject(bench, theRun, record.KindReading), nil))
		_, err = conn.Status(t.Context(), bench)
		must(t, err)
	}
	if !slices.Equal(controller.verbs, []record.Verb{record.VerbPause}) || streamed(t, own) != 4 {
		t.Errorf("the bench got %q, and its stream has %d messages", controller.verbs, streamed(t, own))
	}

	for _, r := range []Remote{{URL: s.URL()}, {URL: strings.Replace(s.URL(), "//", "//operator:wrong-secret@", 1)}} {
		if _, err := Dial(r, "test", zerolog.Nop()); err == nil || strings.Contains(err.Error(), "secret") || !strings.Contains(err.Error(), "SARD_PASSWORD") {
			t.Errorf("with no valid password: %v", err)
		}
	}
}

func mustBeRefused(t *testing.T, conn *Conn, subject string) {
	t.Helper()
	if err := conn.nats.LastError(); !errors.Is(err, nats.ErrPermissionViolation) || !strings.Contains(err.Error(), `"`+subject+`"`) {
		t.Errorf("%s was not refused: %v", subject, err)
	}
}

func TestTLS(t *testing.T) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	dir := t.TempDir()
	authority := writeFile(t, dir, "cert.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))
	writeFile(t, dir, "key.pem", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}))
	policy, err := access.Load(writeFile(t, dir, "access.yaml", []byte(
		"{operator_password: "+operatorPassword+", supervisor_password: "+supervisorPassword+", tls_cert: cert.pem, tls_key: key.pem}")))
	must(t, err)

	s, _ := serve(t, policy)
	remote := Remote{URL: s.URL(), User: "operator", Password: operatorPassword}
	if _, err := Dial(remote, "test", zerolog.Nop()); err == nil {
		t.Error("a certificate from an unknown authority was trusted")
	}
	remote.CA = authority
	if _, err := dial(t, remote).nats.TLSConnectionState(); err != nil {
		t.Error(err)
	}
}

func TestCredentialsFile(t *testing.T) {
	pair := func(keys nkeys.KeyPair, err error) (nkeys.KeyPair, string) {
		must(t, err)
		public, err := keys.PublicKey()
		must(t, err)
		return keys, public
	}
	operator, operatorID := pair(nkeys.CreateOperator())
	account, accountID := pair(nkeys.CreateAccount())
	user, userID := pair(nkeys.CreateUser())
	accountToken, errAccount := jwt.NewAccountClaims(accountID).Encode(operator)
	userToken, errUser := jwt.NewUserClaims(userID).Encode(account)
	seed, errSeed := user.Seed()
	creds, errCreds := jwt.FormatUserConfig(userToken, seed)
	resolver := &server.MemAccResolver{}
	must(t, errors.Join(errAccount, errUser, errSeed, errCreds, resolver.Store(accountID, accountToken)))
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, TrustedKeys: []string{operatorID}, AccountResolver: resolver})
	must(t, err)
	s.Start()
	defer s.Shutdown()
	if !s.ReadyForConnections(patience) {
		t.Fatal("the server did not start")
	}
	if _, err := Dial(Remote{URL: s.ClientURL()}, "test", zerolog.Nop()); err == nil {
		t.Error("the server lets anyone in")
	}
	dial(t, Remote{URL: s.ClientURL(), Creds: writeFile(t, t.TempDir(), "user.creds", creds)})
}

func TestRedact(t *testing.T) {
	for text, want := range map[string]string{
		"nats://u:p@a:1,nats://token@b:2": "nats://***@a:1,nats://***@b:2",
		"at u:p@a:1: refused":             "at ***@a:1: refused",
		"nats://u:p/w@d@a:1":              "nats://***@a:1",
		"nats://a:1":                      "nats://a:1",
	} {
		if got := Redact(text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
