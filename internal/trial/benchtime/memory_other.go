//go:build !linux

package main

import "os"

// megabytes is known only on Linux.
func megabytes(*os.ProcessState) int64 { return 0 }
