package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"sard/internal/service/bus"
	"sard/record"
)

var (
	clusterBenches  = flag.Int("benches", 3, "how many benches share the cluster")
	clusterWatchers = flag.Int("watchers", 9, "how many watchers follow them")
)

func startCluster(t *testing.T) (nodes []*natsServer, urls string) {
	var routes, clients []string
	for range 3 {
		routes = append(routes, fmt.Sprintf("127.0.0.1:%d", freePort(t)))
	}
	for i, route := range routes {
		nodes = append(nodes, startNATS(t, fmt.Sprintf("server_name: n%d\ncluster {name: lab, listen: %q, routes: [\"nats://%s\"]}",
			i, route, strings.Join(routes, `", "nats://`))))
		clients = append(clients, nodes[i].url)
	}
	return nodes, strings.Join(clients, ",")
}

// One node and one of the two post-processors are killed while every bench is scanning.
func TestAClusterLosesNothingWithANode(t *testing.T) {
	t.Parallel()
	nodes, urls := startCluster(t)
	workers := []*process{startSard(t, "postproc", "--nats", urls), startSard(t, "postproc", "--nats", urls)}
	root := t.TempDir()
	name := func(i int) string { return fmt.Sprint("bench-", i%*clusterBenches) }
	var runs []*process
	for i := range *clusterBenches {
		// The pace keeps the first bench at work until the last has started.
		runs = append(runs, startSard(t, runExample(exampleScene, filepath.Join(root, name(i)), "--name", name(i),
			"--nats", urls, "--replicas", "3", "--shared-postproc", "--speed", fmt.Sprint(100 / *clusterBenches))...))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*patience)
	defer cancel()
	var watchers errgroup.Group
	heard := make([]record.Record, *clusterWatchers)
	for i := range heard {
		watchers.Go(func() (err error) {
			heard[i], err = watchToTheVerdict(ctx, urls, name(i))
			return err
		})
	}
	for i := range runs {
		eventually(t, name(i)+" scans", func() bool { return pointsIn(filepath.Join(root, name(i))) > 5 })
	}
	nodes[0].kill()
	workers[0].kill()
	for i := range runs {
		if countIn(filepath.Join(root, name(i)), record.KindVerdict) > 0 {
			t.Logf("%s had finished before the kill", name(i))
		}
	}
	if err := watchers.Wait(); err != nil {
		t.Fatal(err)
	}
	for i, run := range runs {
		run.mustExit(0)
		mustMatchTheExample(t, filepath.Join(root, name(i)))
	}
	// A watcher checks each record's hash, so one with the right last hash has had them all.
	for i, verdict := range heard {
		if records := recordsIn(t, filepath.Join(root, name(i))); records[verdict.Seq-1].Hash != verdict.Hash {
			t.Errorf("watcher %d has other records than the folder", i)
		}
	}
}

func watchToTheVerdict(ctx context.Context, urls, bench string) (last record.Record, err error) {
	conn, err := bus.Dial(bus.Remote{URL: urls}, "watcher", zerolog.Nop())
	if err != nil {
		return last, err
	}
	defer conn.Close()
	for snapshot, away := range conn.Watch(ctx, bench) {
		last.Run = snapshot.Run
		if away == nil && last.Run != "" {
			break
		}
	}
	err = conn.Follow(ctx, bench, last.Run, func(r record.Record) error {
		last = r
		if r.Verdict != nil {
			return errRunEnded
		}
		return nil
	})
	if errors.Is(err, errRunEnded) {
		return last, nil
	}
	return last, fmt.Errorf("watching %s, after record %d: %w", bench, last.Seq, err)
}
