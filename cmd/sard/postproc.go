package main

import (
	"github.com/spf13/cobra"

	"sard/internal/service/worker"
)

func newPostprocCommand() *cobra.Command {
	var flags natsFlags
	cmd := &cobra.Command{
		Use:   "postproc",
		Short: "Run a post-processor for the benches on a NATS system",
		Long: "Turn readings into SAR and decide what to test next, for any bench that runs with --shared-postproc.\n" +
			"Several post-processors share the runs, and take over from one that dies.",
		Example: "  sard postproc --nats nats://127.0.0.1:4222",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			conn, err := flags.dial(cmd)
			if err != nil {
				return err
			}
			defer conn.Close()
			log := logger(cmd)
			w, err := worker.Start(conn, log)
			if err != nil {
				return fromBench(err)
			}
			defer w.Close()
			log.Info().Str("name", w.Name()).Msg("the post-processor is ready")
			<-cmd.Context().Done()
			return nil
		},
	}
	flags.addForClient(cmd)
	return cmd
}
