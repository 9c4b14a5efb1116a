package scpi

import (
	"fmt"
	"path/filepath"
	"slices"

	"go.bug.st/serial"
)

// SerialPorts lists this computer's serial ports. On Linux that includes the names under
// /dev/serial/by-id, which stay the same when an adapter is plugged in again.
func SerialPorts() ([]string, error) {
	ports, err := serial.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	slices.Sort(ports)
	stable, err := filepath.Glob("/dev/serial/by-id/*")
	return append(ports, stable...), err
}
