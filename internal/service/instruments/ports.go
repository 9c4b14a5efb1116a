package instruments

import (
	"fmt"
	"path/filepath"
	"slices"

	"go.bug.st/serial"
)

// Port is a serial port of this computer.
type Port struct {
	Name string `json:"name"`
	// Stable is a name that stays the same when the adapter is plugged in again; Linux alone has these.
	Stable string `json:"stable,omitempty"`
}

// Ports lists the serial ports.
func Ports() ([]Port, error) {
	names, err := serial.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	return withStableNames(names, "/dev/serial/by-id"), nil
}

func withStableNames(names []string, linkDir string) []Port {
	stable := map[string]string{}
	links, _ := filepath.Glob(filepath.Join(linkDir, "*")) // the pattern is sound
	for _, link := range links {
		if target, err := filepath.EvalSymlinks(link); err == nil {
			stable[target] = link
		}
	}
	ports := []Port{}
	for _, name := range slices.Sorted(slices.Values(names)) {
		ports = append(ports, Port{name, stable[name]})
	}
	return ports
}
