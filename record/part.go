package record

// Part makes a run one part of a campaign that several benches share. It has the whole campaign, and measures only its own radios.
type Part struct {
	Radios []string `json:"radios"`
	// Sample names the sample of the device that lies on this bench.
	Sample string `json:"sample"`
}

// PartOrigin is a part, as a merged run names it.
type PartOrigin struct {
	Origin
	Part
	Bench string `json:"bench"`
}

// CodePart is that of the reason why a part alone is no pass.
const CodePart = "part"
