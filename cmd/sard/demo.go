package main

import (
	"github.com/spf13/cobra"

	"sard/examples"
	hilsim "sard/hil-sim"
	"sard/internal/base/yamlfile"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
)

// firstExample is the one that `sard demo` runs and `sard init` writes.
const firstExample = "phone"

// watchSpeed makes an area scan last some seconds, and the demonstration some minutes.
const watchSpeed = 20

func newDemoCommand() *cobra.Command {
	var flags runFlags
	var job jobFlags
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a built-in multi-band phone on the simulated bench",
		Long: "Run the campaign of a built-in multi-band phone on the simulated bench. `sard init` writes its files.\n" +
			"With --watch it runs slowly enough to follow in a browser.",
		Example: "  sard demo\n  sard demo --watch",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, scene, err := demoFiles()
			if err != nil {
				return err
			}
			flags.options.Bench, flags.options.Scene = bench.Sim, scene
			if flags.watch && !cmd.Flags().Changed("speed") {
				flags.options.Sim.Speed = watchSpeed
			}
			return flags.runCampaign(cmd, c, job)
		},
	}
	flags.addCommon(cmd, "127.0.0.1:0")
	flags.addOutput(cmd)
	flags.addWatch(cmd)
	job.add(cmd)
	return cmd
}

func demoFiles() (*campaign.Campaign, *hilsim.Scene, error) {
	content, err := examples.Files.ReadFile(firstExample + "/campaign.yaml")
	if err != nil {
		return nil, nil, err
	}
	c, err := campaign.Parse("campaign.yaml", content)
	if err != nil {
		return nil, nil, err
	}
	content, err = examples.Files.ReadFile(firstExample + "/scene.yaml")
	if err != nil {
		return nil, nil, err
	}
	scene := &hilsim.Scene{}
	return c, scene, yamlfile.Parse("scene.yaml", content, scene)
}
