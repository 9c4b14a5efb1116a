//go:build !linux

package main

import "os"

// megabytes is known only on Linux.
func megabytes(*os.ProcessState) int { return 0 }
