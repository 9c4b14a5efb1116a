package main

import (
	"cmp"
	"net/http"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"sard/internal/service/daemon"
	"sard/internal/service/signature"
	"sard/internal/view/terminal"
	"sard/sequencer"
)

// softMemoryLimit makes the collector work harder instead of letting the heap double. With the
// program's own code it keeps the daemon under 200 MB.
const softMemoryLimit = 100 << 20

func newServeCommand() *cobra.Command {
	var flags stationFlags
	var data, address, keyFile string
	var extras daemon.Extras
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Own a bench, and work through a queue of campaigns",
		Long: "Own a bench and a durable queue, take commands over NATS, and serve the console, /metrics and /healthz.\n" +
			"SIGTERM or Ctrl-C makes the bench safe and ends the daemon; the run goes on at the next start.",
		Example: "  sard serve --bench bench.yaml --data /var/lib/sard\n  sard serve --bench sim --scene scene.yaml --speed 20 --data sard-data",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := flags.resolve(cmd)
			if err == nil {
				err = options.Policy.CheckListen(address)
			}
			if err != nil {
				return err
			}
			extras.Webhook = cmp.Or(extras.Webhook, os.Getenv("SARD_WEBHOOK"))
			if keyFile != "" {
				if extras.Key, err = signature.LoadKey(keyFile); err != nil {
					return err
				}
			}
			if os.Getenv("GOMEMLIMIT") == "" {
				debug.SetMemoryLimit(softMemoryLimit)
			}
			d, err := daemon.Open(cmd.Context(), data, options, extras)
			if err != nil {
				return fromBench(err)
			}
			defer d.Close()
			mux := http.NewServeMux()
			d.Route(mux)
			page, err := serveConsole(address, options.Policy, mux, consoleOf(d.Station, d.RunsDir))
			if err != nil {
				return err
			}
			defer page.Close()
			options.Log.Info().Msg("bench " + d.Name + " is on NATS at " + d.URL + ", and its console is at " + page.server.URL)
			terminal.LogAlarm(options.Log, d.Alarm())
			d.Serve(cmd.Context())
			return sequencer.AlarmError(d.Alarm())
		},
	}
	flags.add(cmd, defaultNATS)
	cmd.Flags().StringVar(&data, "data", "sard-data", "`folder` for the queue and the runs")
	cmd.Flags().StringVar(&address, "http", "127.0.0.1:8470", "`address` of the console, the metrics and the health route")
	cmd.Flags().StringVar(&extras.Webhook, "webhook", "",
		"post prompts, holds and verdicts to this `URL`; give one that holds a token in SARD_WEBHOOK instead")
	cmd.Flags().StringVar(&keyFile, "sign-key", "", "SSH key `file` with which operators may sign finished runs")
	return cmd
}
