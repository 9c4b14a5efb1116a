package validate

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"sard/exposure"
	hilsim "sard/hil-sim"
	"sard/internal/base/textfile"
)

// truth is one entry of a truth.json: the peak averages of a field for one watt.
type truth struct {
	FreqMHz float64 `json:"freq_mhz"`
	SAR1g   float64 `json:"sar_1g"`
	SAR10g  float64 `json:"sar_10g"`
	// SAR8g is needed above 6 GHz only.
	SAR8g       float64    `json:"sar_8g"`
	Centre1gMM  [2]float64 `json:"centre_1g_mm"`
	Centre10gMM [2]float64 `json:"centre_10g_mm"`
}

// field is something that the simulated device can radiate.
type field struct {
	truth
	name string
	// source is how a scene names it.
	source string
	// at is the formula of an analytic field, and nil for a file.
	at func(x, y, z float64) float64
}

const minMHz, maxMHz = 30, exposure.MaxScanFreqMHz

// analyticMHz lie in each column of the grid rules, up to 6 GHz.
var analyticMHz = []float64{835, 3500, 30, 2450, 1900, 4500, 150, 6000, 1450}

// analytic lists the built-in fields. They are valid at any frequency, so each seed gives them different frequencies.
func analytic(seed int) []field {
	var fields []field
	for i, r := range hilsim.Fields() {
		known := truth{FreqMHz: analyticMHz[(seed-1+i)%len(analyticMHz)], SAR1g: r.SAR1g, SAR10g: r.SAR10g}
		fields = append(fields, field{truth: known, name: r.Name, source: r.Name, at: r.At})
	}
	return fields
}

// readFolder lists the fields of a folder's truth.json, sorted by name. An empty dir gives none.
func readFolder(dir string) ([]field, error) {
	const maxBytes, maxFields = 1 << 20, 40
	if dir == "" {
		return nil, nil
	}
	path := filepath.Join(dir, "truth.json")
	data, err := textfile.ReadBytes(path, maxBytes)
	if err != nil {
		return nil, fmt.Errorf("%w; give a folder with a truth.json and a NAME.csv.gz for each field", err)
	}
	var truths map[string]truth
	if err := json.Unmarshal(data, &truths); err != nil {
		return nil, fmt.Errorf(`%s: %w; write {"NAME": {"freq_mhz": 900, "sar_1g": 11.3, "sar_10g": 7.2}}`, path, err)
	}
	if len(truths) == 0 || len(truths) > maxFields {
		return nil, fmt.Errorf("%s lists %d fields; give 1 to %d", path, len(truths), maxFields)
	}
	var fields []field
	for _, name := range slices.Sorted(maps.Keys(truths)) {
		f := field{truth: truths[name], name: name}
		if !(f.FreqMHz >= minMHz && f.FreqMHz <= maxMHz && f.SAR1g > 0 && f.SAR10g > 0) {
			return nil, fmt.Errorf("%s: %q needs a freq_mhz from %d to %d, and a sar_1g and a sar_10g above 0", path, name, minMHz, maxMHz)
		}
		if f.isHigh() && f.SAR8g <= 0 {
			return nil, fmt.Errorf("%s: %q lies above 6 GHz, so it needs a sar_8g too", path, name)
		}
		if f.source, err = gridFile(dir, name); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func gridFile(dir, name string) (string, error) {
	for _, extension := range []string{".csv.gz", ".csv"} {
		path := filepath.Join(dir, name+extension)
		if _, err := os.Stat(path); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("it lists %q, but the folder has no %[2]s.csv.gz or %[2]s.csv", name, name)
}
