package keyer

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const maxOutput = 64 << 10

// boundedOutput keeps the start of what a program prints.
type boundedOutput struct{ text []byte }

func (b *boundedOutput) Write(data []byte) (int, error) {
	b.text = append(b.text, data[:min(len(data), maxOutput-len(b.text))]...)
	return len(data), nil
}

// findProgram takes a name with a slash as relative to dir, and looks for any other on the PATH.
func findProgram(name, dir string) (path string, err error) {
	path = name
	if strings.ContainsAny(name, `/\`) && !filepath.IsAbs(name) {
		path, err = filepath.Abs(filepath.Join(dir, name))
	}
	if err == nil {
		path, err = exec.LookPath(path)
	}
	if err != nil {
		return "", fmt.Errorf("%w; install it, or give its path, with each argument as an item of its own", err)
	}
	return path, nil
}

func runProgram(ctx context.Context, arguments []string, dir string, limit time.Duration) (string, error) {
	path, err := findProgram(arguments[0], dir)
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("it did not end within %v; raise timeout_s if it needs longer", limit))
	defer cancel()
	var output boundedOutput
	program := exec.CommandContext(ctx, path, arguments[1:]...)
	program.Dir, program.Stdout, program.Stderr, program.WaitDelay = dir, &output, &output, 200*time.Millisecond
	killWithChildren(program)
	switch err = program.Run(); {
	case errors.Is(err, exec.ErrWaitDelay): // it has ended well, and left a server running, as adb does
		err = nil
	case err != nil && ctx.Err() != nil:
		err = context.Cause(ctx)
	}
	return string(output.text), err
}
