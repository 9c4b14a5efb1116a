package access

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOnlyLoopbackNeedsNoPasswords(t *testing.T) {
	for address, open := range map[string]bool{
		"127.0.0.1:1": true, "127.8.8.8:1": true, "[::1]:1": true, "localhost:1": true,
		":1": false, "0.0.0.0:1": false, "[::]:1": false, "192.0.2.1:1": false, "localhost.example:1": false,
	} {
		if err := (*Policy)(nil).CheckListen(address); (err == nil) != open {
			t.Errorf("%s with no passwords: %v", address, err)
		}
		if err := (&Policy{}).CheckListen(address); err != nil {
			t.Errorf("%s with passwords: %v", address, err)
		}
	}
}

func TestABadFileIsRefusedWithoutQuotingIt(t *testing.T) {
	for _, text := range []string{
		"operator_password: hunter2\nsupervisor_password: long-enough-secret",
		"operator_password: hunter2-hunter2\nsupervisor_password: hunter2-hunter2",
		"operator_password: hunter2-hunter2",
		"operator_password: [hunter2-hunter2]\nsupervisor_password: long-enough-secret",
		"operator_password: *hunter2-hunter2\nsupervisor_password: long-enough-secret",
		"operator_password:hunter2-hunter2\nsupervisor_password:long-enough-secret",
		"{operator_password hunter2-hunter2, supervisor_password: long-enough-secret}",
	} {
		path := filepath.Join(t.TempDir(), "access.yaml")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || strings.Contains(err.Error(), "hunter2") || !strings.Contains(err.Error(), "access.yaml:") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestARoleWithNoPasswordCannotLogIn(t *testing.T) {
	p := &Policy{OperatorPassword: "a", SupervisorPassword: "b"}
	if !p.Admits(Operator, "a") || p.Admits(Operator, "b") || p.Admits(Service, "") || p.Admits("", "") {
		t.Error("the wrong users are admitted")
	}
}
