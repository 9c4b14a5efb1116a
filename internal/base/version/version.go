// Package version names this build of sard.
package version

import "runtime/debug"

// release is set by the release build, with -ldflags "-X sard/internal/base/version.release=...".
var release string

// String is the release's name, or else what the Go toolchain knows of the source.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
