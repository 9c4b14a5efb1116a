// Benchtime prints the table of docs/performance.md. It builds sard as it is and as it was first released, and uses both as
// a user would. Run it from the root of a git clone, on an idle Linux computer:
//
//	go run ./internal/trial/benchtime [strategies] [peaks] [phone] [benches]
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
)

// firstRelease is the commit that the strategies are compared with.
const firstRelease = "9c9cae3"

// trial has the two programs, and a folder for all that they write.
type trial struct {
	dir, sard, released string
	// phoneSeconds is the phone's bench time on one bench, once it is known.
	phoneSeconds float64
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, only []string) (err error) {
	dir, err := os.MkdirTemp("", "benchtime")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	t := &trial{dir: dir, sard: filepath.Join(dir, "sard"), released: filepath.Join(dir, "released")}
	if err := t.build(ctx); err != nil {
		return err
	}
	for _, part := range []struct {
		name    string
		measure func(context.Context) error
	}{{"strategies", t.strategies}, {"peaks", t.peaks}, {"phone", t.phone}, {"benches", t.benches}} {
		if len(only) > 0 && !slices.Contains(only, part.name) {
			continue
		}
		if err := part.measure(ctx); err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
	}
	return nil
}

func (t *trial) build(ctx context.Context) error {
	source, archive := filepath.Join(t.dir, "source"), filepath.Join(t.dir, "source.tar")
	for _, line := range [][]string{
		{"go", "build", "-o", t.sard, "./cmd/sard"},
		{"git", "archive", "--prefix", "source/", "-o", archive, firstRelease},
		{"tar", "-xf", archive, "-C", t.dir},
		{"go", "build", "-C", source, "-o", t.released, "./cmd/sard"},
	} {
		if out, err := exec.CommandContext(ctx, line[0], line[1:]...).CombinedOutput(); err != nil {
			return fmt.Errorf("%q: %w\n%s", line, err, out)
		}
	}
	return nil
}

// ask runs a command that prints JSON. Its exit status tells a verdict, so only a lack of JSON is an error.
func ask(ctx context.Context, answer any, program string, args ...string) (*os.ProcessState, error) {
	cmd := exec.CommandContext(ctx, program, append(args, "--json")...)
	out, err := cmd.Output()
	if json.Unmarshal(out, answer) == nil {
		return cmd.ProcessState, nil
	}
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		return nil, fmt.Errorf("%q: %w\n%s", args, err, exit.Stderr)
	}
	return nil, errors.Join(fmt.Errorf("%q printed no JSON", args), err)
}

func row(name, format string, args ...any) {
	fmt.Printf("| %s | %s |\n", name, fmt.Sprintf(format, args...))
}
