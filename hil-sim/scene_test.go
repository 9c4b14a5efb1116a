package hilsim_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
)

func TestBadScenesAreRefused(t *testing.T) {
	const header = "x_mm,y_mm,z_mm,sar_w_kg\n"
	const fromGrid = "sources:\n  - field: grid.csv\n"
	for _, c := range []struct{ scene, grid, want string }{
		{"seed: 1\nidael: true\n", "", `scene.yaml:2: idael: unknown key; did you mean "ideal"?`},
		{"sources:\n  - field: hotspt\n    watts: 1\n", "", `scene.yaml:2: sources[0].field: "hotspt" is neither`},
		{"sources:\n  - {field: sharp, watts: 1, sar_1g: 1}\n", "", "watts or sar_1g, not both"},
		{"sources:\n  - {field: sharp, freq_mhz: [900, 800]}\n", "", "freq_mhz[1]: 800 is out of range"},
		{"format: 2\n", "", "scene.yaml:1: format: this sard reads format 1"},
		{"bench:\n  ripple: 2\n", "", "scene.yaml:2: bench.ripple"},
		{"faults:\n  - kind: stal\n", "", `did you mean "stall"?`},
		{"sources:\n  - field: nowhere.csv\n", "", "nowhere.csv"},
		{fromGrid, "x,y,z\n", "line 1: expected the header"},
		{fromGrid, header + "0,0,0,1\n0,0,1,nan\n", "line 3: expected four numbers"},
		{fromGrid, header + "0,0,0,1\n", "needs at least 4"},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "scene.yaml")
		must(t, os.WriteFile(path, []byte(c.scene), 0o600), os.WriteFile(filepath.Join(dir, "grid.csv"), []byte(c.grid), 0o600))
		if _, err := hilsim.LoadScene(path); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.scene, err, c.want)
		}
	}
}
