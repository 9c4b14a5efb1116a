// Release builds sard's archives into dist. Run it in the checkout's root:
//
//	go run ./cmd/release v1.0.0 [linux/amd64 ...]
package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	allTargets = []string{"linux/amd64", "linux/arm64", "windows/amd64", "darwin/amd64", "darwin/arm64"}
	// shipped go into each archive beside the program, without their Go files.
	shipped     = []string{"README.md", "docs", "examples", "configs", "schemas"}
	versionName = regexp.MustCompile(`^v[0-9][0-9A-Za-z.+-]*$`)
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 || !versionName.MatchString(os.Args[1]) {
		log.Fatal("usage: go run ./cmd/release v1.0.0 [linux/amd64 ...]")
	}
	targets := os.Args[2:]
	if len(targets) == 0 {
		targets = allTargets
	}
	if err := release(context.Background(), "dist", os.Args[1], targets); err != nil {
		log.Fatal(err)
	}
}

func release(ctx context.Context, dist, version string, targets []string) error {
	if err := os.MkdirAll(dist, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, archive, err := build(ctx, version, target)
		if err == nil {
			err = os.WriteFile(filepath.Join(dist, name), archive, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(dist, name))
	}
	return os.WriteFile(filepath.Join(dist, "SHA256SUMS"), sums, 0o644)
}

func build(ctx context.Context, version, target string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "sard-release-")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name = fmt.Sprintf("sard-%s-%s", version, strings.ReplaceAll(target, "/", "-"))
	dir := filepath.Join(stage, name)
	ldflags := "-s -w -X sard/internal/base/version.release=" + version
	_, err = goTool(ctx, target, "build", "-trimpath", "-ldflags", ldflags, "-o", dir+"/", "./cmd/sard")
	if err == nil {
		err = errors.Join(copyShipped(dir), writeLicences(ctx, dir, target))
	}
	if err != nil {
		return "", nil, err
	}
	if strings.HasPrefix(target, "windows/") {
		archive, err = zipped(os.DirFS(stage))
		return name + ".zip", archive, err
	}
	archive, err = tarred(os.DirFS(stage))
	return name + ".tar.gz", archive, err
}

func goTool(ctx context.Context, target string, args ...string) (string, error) {
	system, processor, _ := strings.Cut(target, "/")
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	out, err := cmd.Output()
	return string(out), err
}

// writeLicences collects the licences and notices that must be distributed with the libraries in the program.
func writeLicences(ctx context.Context, dir, target string) error {
	listed, err := goTool(ctx, target, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", "./cmd/sard")
	if err != nil {
		return err
	}
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(listed))) {
		module, source, _ := strings.Cut(strings.TrimSpace(line), " ")
		files, _ := os.ReadDir(source) // an empty line names no folder
		for _, file := range files {
			if upper := strings.ToUpper(file.Name()); file.IsDir() || !strings.HasPrefix(upper, "LICEN") && !strings.HasPrefix(upper, "NOTICE") {
				continue
			}
			notice, err := os.ReadFile(filepath.Join(source, file.Name()))
			if err != nil {
				return err
			}
			text = fmt.Appendf(text, "==== %s: %s\n\n%s\n", module, file.Name(), notice)
		}
	}
	return os.WriteFile(filepath.Join(dir, "THIRD-PARTY.txt"), text, 0o644)
}
