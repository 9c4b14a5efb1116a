package sard_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"sard"
	hilsim "sard/hil-sim"
)

// The solver that made the scene's field gives 0.523 W/kg, and the campaign's tune-up adds 0.5 dB.
func Example() {
	campaign, err := sard.LoadCampaign("testdata/example/campaign.yaml")
	if err != nil {
		log.Fatal(err)
	}
	bench, err := sard.LoadBench("sim")
	if err != nil {
		log.Fatal(err)
	}
	scene, err := hilsim.LoadScene("testdata/example/scene.yaml")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "sard-example-")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	results, err := sard.Run(context.Background(), campaign, bench, sard.Options{Dir: dir, Scene: scene})
	if err != nil {
		fmt.Println(err)
		return
	}
	test := results.Tests[0]
	fmt.Printf("%s: measured %.2f W/kg, reported %.2f\n", test.Name(), test.SAR1g, test.Reported1g)
	fmt.Println(results.Verdict, "simulated:", results.Simulated)
	// Output:
	// PCS 1900, back, channel 661: measured 0.52 W/kg, reported 0.59
	// pass simulated: true
}
