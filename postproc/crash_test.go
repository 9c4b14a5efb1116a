package postproc_test

import (
	"os"
	"path/filepath"
	"testing"
)

// removeResults completes a crash that is made by cutting records short: sard resumes no run whose results are ahead of its records.
func removeResults(t *testing.T, dir string) {
	t.Helper()
	for _, name := range []string{"results.json", "report.html", "junit.xml", "files.json"} {
		if err := os.RemoveAll(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
}
