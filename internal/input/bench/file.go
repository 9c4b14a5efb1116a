// Package bench reads a bench file, and keeps the history of its system checks.
package bench

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sard/configs/benches"
	"sard/drivers/keyer"
	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/internal/base/date"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
	"sard/internal/input/lab"
	"sard/internal/input/phantom"
)

// Sim is the name of the built-in simulated bench.
const Sim = "sim"

// File is a bench file.
type File struct {
	// Format is the version of this file's format: 1.
	Format int `json:"format,omitempty"`
	lab.Lab
	// ProbeFile is a calibration file, relative to this one, with the keys of `probe`.
	ProbeFile string `json:"probe_file,omitempty"`
	// Simulator marks a simulated bench, whose prompts the simulated operator answers.
	Simulator  *Simulator            `json:"simulator,omitempty"`
	Robot      robot.Config          `json:"robot" required:"true"`
	Readout    probe.Config          `json:"readout" required:"true"`
	PowerMeter *scpi.MeterConfig     `json:"power_meter,omitempty"`
	Generator  *scpi.GeneratorConfig `json:"generator,omitempty"`
	Tester     *scpi.TesterConfig    `json:"tester,omitempty"`
	// Keyers are the laboratory's own commands for keying devices. A campaign picks them by name.
	Keyers []keyer.Config `json:"keyers,omitempty"`
	// TouchGapMM is the gap between the tip and the shell when the robot's touch input trips. It is negative if the tip yields
	// before the input trips.
	TouchGapMM float64 `json:"touch_gap_mm,omitempty"`

	// Path is empty for a built-in bench.
	Path string `json:"-"`
}

// Simulator is the simulated bench's own socket.
type Simulator struct {
	Address string `json:"address" required:"true"`
	// Scene is a fingerprint of the scene, which sard fills in.
	Scene string `json:"scene,omitempty" jsonschema:"-"`
}

// Load reads the bench file at a path, or the built-in one of that name.
func Load(nameOrPath string) (*File, error) {
	f := &File{}
	if info, err := os.Stat(nameOrPath); err == nil && !info.IsDir() && nameOrPath != Sim {
		f.Path = nameOrPath
		if err := yamlfile.Read(nameOrPath, f); err != nil {
			return f, err
		}
		return f, f.TakeLiquidEntries(f.LiquidsPath())
	}
	data, err := benches.Files.ReadFile(nameOrPath + ".yaml")
	if err != nil {
		names, _ := fs.Glob(benches.Files, "*.yaml")
		for i := range names {
			names[i] = strings.TrimSuffix(names[i], ".yaml")
		}
		return nil, fmt.Errorf("%s is neither a bench file nor a built-in bench; %s", nameOrPath, problem.Suggest(nameOrPath, names))
	}
	return f, yamlfile.ReadContent(nameOrPath+".yaml", data, f)
}

// LoadReferences reads the calibration, the liquids' tables, the meshes and the robot's profile.
func (f *File) LoadReferences(dir string) error {
	var faults problem.List
	if f.ProbeFile != "" && f.Probe.Serial != "" {
		faults.Add("probe_file", "give the calibration under `probe` or in a file, not both")
	} else if f.ProbeFile != "" {
		faults.Nest("probe_file", yamlfile.Read(yamlfile.Resolve(dir, f.ProbeFile), &f.Probe))
	}
	for i := range f.Liquids {
		faults.Nest(problem.Index("liquids", i)+".file", loadLiquid(dir, &f.Liquids[i], date.Of(time.Now())))
	}
	faults.Nest("", f.Load(dir))
	faults.Nest("robot", f.Robot.Resolve(dir))
	return faults.Err()
}

// Validate checks each section, and that they fit together.
func (f *File) Validate() error {
	var faults problem.List
	faults.Nest("format", yamlfile.CheckFormat(f.Format))
	faults.Nest("", f.Lab.Validate())
	faults.Nest("robot", f.Robot.Validate())
	faults.Nest("readout", f.Readout.Validate())
	if f.PowerMeter != nil {
		faults.Nest("power_meter", f.PowerMeter.Validate())
	}
	if f.Generator != nil {
		faults.Nest("generator", f.Generator.Validate())
	}
	if f.Tester != nil {
		faults.Nest("tester", f.Tester.Validate())
	}
	for i, k := range f.Keyers {
		key := problem.Index("keyers", i)
		faults.Nest(key, k.Validate())
		faults.Require(!slices.ContainsFunc(f.Keyers[:i], func(o keyer.Config) bool { return o.Name == k.Name }), key+".name",
			"%q is used twice; rename one", k.Name)
	}
	if f.Simulator == nil && (f.Probe.Calibrated.IsZero() || f.Probe.Expires.IsZero()) {
		faults.Add("probe.expires", "a real bench needs the dates of its probe's certificate; add `calibrated` and `expires`")
	}
	if f.Robot.ToleranceMM >= phantom.GapMM {
		faults.Add("robot.tolerance_mm", "scans pass %g mm from the shell, so the robot must stop closer to its target than that", phantom.GapMM)
	}
	faults.RequireRange("touch_gap_mm", f.TouchGapMM, -2, 2)
	topZ := f.Robot.Workspace.Max[2]
	faults.Require(f.TravelZMM <= topZ, "travel_z_mm", "lies above the robot's workspace, which ends at z %g", topZ)
	if down := f.Robot.Down; f.MaxTiltDeg > 0 && (down[1] != 0 || math.Abs(down[2]) != 180) {
		faults.Add("max_tilt_deg", "the probe can lean only on a robot whose down_deg has B 0 and C 180; set it to 0")
	}
	faults.Require(f.MaxTiltDeg == 0 || !f.Robot.CountsSteps(), "max_tilt_deg", "a gantry cannot lean the probe; set it to 0")
	return faults.Err()
}

// Recorded returns the file as a run's records hold it.
func (f *File) Recorded() (json.RawMessage, error) { return json.Marshal(f) }

// ChecksPath is the file, beside the bench file, that keeps its system checks. A built-in bench has none.
func (f *File) ChecksPath() string { return f.beside(".checks.jsonl") }

// KeyerMarks is how the files begin, beside the bench file, that say what each keyer has started.
func (f *File) KeyerMarks() string { return f.beside(".keyed-") }

func (f *File) beside(suffix string) string {
	if f.Path == "" {
		return ""
	}
	return strings.TrimSuffix(f.Path, filepath.Ext(f.Path)) + suffix
}

// Revise returns a recorded bench with a correction made to it.
func Revise(recorded json.RawMessage, correct func(*lab.Lab)) (json.RawMessage, error) {
	var f File
	if err := json.Unmarshal(recorded, &f); err != nil {
		return nil, fmt.Errorf("the recorded bench: %w", err)
	}
	correct(&f.Lab)
	return f.Recorded()
}
