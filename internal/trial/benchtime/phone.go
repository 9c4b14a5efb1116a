package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"sard/internal/service/journal"
	"sard/postproc"
	"sard/record"
)

const phoneCampaign, phoneScene = "examples/5g-phone/campaign.yaml", "examples/5g-phone/scene.yaml"

func (t *trial) phone(ctx context.Context) error {
	var plan struct{ Work record.Outlook }
	if _, err := ask(ctx, &plan, t.sard, "plan", phoneCampaign); err != nil {
		return err
	}
	var results postproc.Results
	dir, began := filepath.Join(t.dir, "phone"), time.Now()
	state, err := ask(ctx, &results, t.sard, "run", phoneCampaign, "--bench", "sim", "--scene", phoneScene, "--out", dir)
	if err != nil {
		return err
	}
	ran, began := time.Since(began), time.Now()
	verify := exec.CommandContext(ctx, t.sard, "verify", dir)
	if err := verify.Run(); err != nil {
		return fmt.Errorf("verifying: %w", err)
	}
	verified := time.Since(began)
	prompts, err := promptsIn(dir)
	t.phoneSeconds = results.BenchSeconds
	row("the 5G phone", "%s in %.1f robot hours, with %d prompts", results.Verdict, results.BenchSeconds/3600, prompts)
	row("simulated at full speed; verified", "%v in %d MB; %v in %d MB",
		ran.Round(time.Second), megabytes(state), verified.Round(time.Second), megabytes(verify.ProcessState))
	row("its planned time", "%.1f hours at the least, %+.1f %%", plan.Work.LeastSeconds/3600,
		100*(plan.Work.LeastSeconds/results.BenchSeconds-1))
	return err
}

// promptsIn counts every prompt as a visit, though some follow each other at once. Those for the power meter are left out.
func promptsIn(dir string) (prompts int, err error) {
	for r, err := range journal.Records(dir) {
		if err != nil {
			return 0, err
		}
		if r.Prompt != nil && r.Prompt.Action != record.ActionCable {
			prompts++
		}
	}
	return prompts, nil
}

// benches shares the phone between three daemons. The first has the NATS server.
func (t *trial) benches(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	out := filepath.Join(t.dir, "shared")
	args, url := []string{"share", phoneCampaign, "--out", out}, ""
	for _, name := range []string{"a", "b", "c"} {
		serve := []string{"serve", "--bench", "sim", "--name", name, "--scene", phoneScene, "--data", filepath.Join(t.dir, name), "--http",
			"127.0.0.1:0",
			"--listen", "127.0.0.1:0"}
		if url != "" {
			serve = append(serve[:len(serve)-2], "--nats", url)
		}
		own, err := t.start(ctx, `on NATS at (\S+),`, serve...)
		if err != nil {
			return err
		}
		url, args = cmp.Or(url, own), append(args, "--on", name+"=sample "+name)
	}
	var results postproc.Results
	if _, err := ask(ctx, &results, t.sard, append(args, "--nats", url)...); err != nil {
		return err
	}
	var shared struct{ Seconds float64 }
	state, err := os.ReadFile(filepath.Join(out, "share.json"))
	if err := cmp.Or(err, json.Unmarshal(state, &shared)); err != nil {
		return err
	}
	row("the same on three benches", "%s after %.1f hours, of %.1f robot hours in all", results.Verdict, shared.Seconds/3600,
		results.BenchSeconds/3600)
	if t.phoneSeconds > 0 {
		row("against one bench", "%.2f times sooner", t.phoneSeconds/shared.Seconds)
	}
	return nil
}

// start runs sard until ctx ends, and returns what the first group of a pattern matches in its log.
func (t *trial) start(ctx context.Context, pattern string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, t.sard, args...)
	log, err := cmd.StderrPipe()
	if err := cmp.Or(err, cmd.Start()); err != nil {
		return "", err
	}
	var seen bytes.Buffer
	for lines, wanted := bufio.NewScanner(io.TeeReader(log, &seen)), regexp.MustCompile(pattern); lines.Scan(); {
		if match := wanted.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return match[1], nil
		}
	}
	return "", fmt.Errorf("%q ended: %w\n%s", args, cmd.Wait(), &seen)
}
