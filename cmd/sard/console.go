package main

import (
	"net/http"

	"github.com/spf13/cobra"

	"sard/internal/service/access"
	"sard/internal/service/station"
	"sard/internal/service/web"
	"sard/internal/service/webconsole"
)

func newConsoleCommand() *cobra.Command {
	var flags natsFlags
	var address, accessFile string
	var control bool
	cmd := &cobra.Command{
		Use:   "console",
		Short: "Serve the console for the benches of a NATS system, from another machine",
		Long: "Serve the console on a machine that has no bench, and can reach their NATS system. It only watches,\n" +
			"unless --control is given. `sard serve` has a console of its own.",
		Example: "  SARD_PASSWORD=... sard console --nats nats://lab:4222 --user supervisor",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			var policy *access.Policy
			if accessFile != "" {
				if policy, err = access.Load(accessFile); err != nil {
					return err
				}
			}
			if err := policy.CheckListen(address); err != nil {
				return err
			}
			conn, err := flags.dial(cmd)
			if err != nil {
				return err
			}
			defer conn.Close()
			page, err := serveConsole(address, policy, http.NewServeMux(), webconsole.Options{Conn: conn, WatchOnly: !control})
			if err != nil {
				return err
			}
			defer page.Close()
			log := logger(cmd)
			log.Info().Msg("the console is at " + page.server.URL)
			<-cmd.Context().Done()
			return nil
		},
	}
	flags.addForClient(cmd)
	cmd.Flags().StringVar(&address, "http", "127.0.0.1:8471", "`address` of the console")
	cmd.Flags().StringVar(&accessFile, "access", "", "`file` of passwords and TLS keys, needed to listen beyond this machine")
	cmd.Flags().BoolVar(&control, "control", false, "offer the operator's controls; the NATS user must be allowed to send commands")
	return cmd
}

// servedConsole is a console with the server that it is on.
type servedConsole struct {
	*webconsole.Console
	server *web.Server
}

// serveConsole gives the console every path that mux does not have yet.
func serveConsole(address string, policy *access.Policy, mux *http.ServeMux, o webconsole.Options) (*servedConsole, error) {
	page := webconsole.New(o)
	mux.Handle("/", page)
	server, err := web.Listen(address, policy, mux)
	if err != nil {
		page.Close()
		return nil, fromBench(err)
	}
	return &servedConsole{page, server}, nil
}

func (c *servedConsole) Close() {
	_ = c.server.Close() // the process is ending
	c.Console.Close()
}

// consoleOf describes the console of this process's own bench. runsDir is empty where that has no queue.
func consoleOf(s *station.Station, runsDir string) webconsole.Options {
	return webconsole.Options{Conn: s.Conn, Home: webconsole.Home{Name: s.Name, File: s.File, RunsDir: runsDir}}
}
