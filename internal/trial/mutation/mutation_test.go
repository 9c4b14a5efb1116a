// Package mutation holds the tests against one-line faults, each put into the source through the compiler's overlay.
package mutation

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var mutate = flag.Bool("mutate", false, "run the tests against each mutation, and not only check that it still applies")

// mutation replaces Old, which occurs once in File, with New. The tests that Args select must then fail.
type mutation struct {
	Name, File, Old, New string
	Args                 []string
}

func TestEachMutationIsCaught(t *testing.T) {
	root, _ := filepath.Abs("../../..")
	lists, _ := filepath.Glob("testdata/*.json")
	if len(lists) == 0 {
		t.Fatal("there are no mutations")
	}
	for _, list := range lists {
		var mutations []mutation
		if err := json.Unmarshal([]byte(read(t, list)), &mutations); err != nil {
			t.Fatal(err)
		}
		for _, m := range mutations {
			t.Run(strings.TrimSuffix(filepath.Base(list), ".json")+"/"+m.Name, func(t *testing.T) { m.try(t, root) })
		}
	}
}

func (m mutation) try(t *testing.T, root string) {
	source := read(t, filepath.Join(root, m.File))
	if n := strings.Count(source, m.Old); n != 1 {
		t.Fatalf("%s has %q %d times; bring the mutation up to date", m.File, m.Old, n)
	}
	if !*mutate {
		return
	}
	mutant := write(t, "mutant.go", strings.Replace(source, m.Old, m.New, 1))
	overlay, _ := json.Marshal(struct{ Replace map[string]string }{map[string]string{filepath.Join(root, m.File): mutant}})
	args := append([]string{"test", "-vet=off", "-failfast", "-overlay", write(t, "overlay.json", string(overlay))}, m.Args...)
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = root
	// A mutant that does not compile fails too, but no test is named then. The worlds must find the wrong pass itself.
	sign := "--- FAIL"
	if strings.HasSuffix(m.Args[0], "/world") {
		sign = "WRONG PASS"
	}
	if out, _ := cmd.CombinedOutput(); !strings.Contains(string(out), sign) {
		t.Errorf("no test caught it:\n%s", out)
	}
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
