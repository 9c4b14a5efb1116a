//go:build unix

package keyer

import (
	"os/exec"
	"syscall"
)

// killWithChildren gives the program a process group. A child that outlived it could key the device after the stop.
// The group also keeps a terminal's Ctrl-C from a stop command.
func killWithChildren(program *exec.Cmd) {
	program.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	program.Cancel = func() error { return syscall.Kill(-program.Process.Pid, syscall.SIGKILL) }
}
