//go:build !unix

package keyer

import "os/exec"

// killWithChildren cannot reach the children here, so only the program itself is killed.
func killWithChildren(*exec.Cmd) {}
