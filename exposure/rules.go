package exposure

// Rules is the name of a set of regulations.
type Rules string

// The rule sets.
const (
	FCCKDB447498 Rules = "fcc-kdb447498" // KDB 447498 D01 v06
	FCC2021      Rules = "fcc-2021"      // 47 CFR 1.1307(b)(3), with KDB 447498 D04
	TEC13016     Rules = "tec-13016"     // TEC 13016:2023
	RSS102Issue5 Rules = "rss102-5"
	RSS102Issue6 Rules = "rss102-6"
	ICNIRP       Rules = "icnirp" // with IEC 62479
)

// ExclusionMethod is a way of telling from its power that a source needs no test.
type ExclusionMethod string

// The exclusion methods.
const (
	ByKDBFormula ExclusionMethod = "kdb-formula" // power over distance, times the root of the frequency
	ByCFRRoutes  ExclusionMethod = "cfr-routes"  // the three routes of 47 CFR 1.1307(b)(3), which sums follow too
	ByTable      ExclusionMethod = "table"       // a table of frequency and distance
	ByLowPower   ExclusionMethod = "low-power"   // the limit times the averaging mass
)

// RuleSet is a row of the table of rule sets: all that tells one from another.
type RuleSet struct {
	Name      Rules
	Title     string
	Exclusion ExclusionMethod
	// CitesKDB is set where the FCC's KDB procedures are known to be accepted.
	CitesKDB bool
	// AcceptsKDBSteps is set where only the KDB's positions, and its steps for each technology, are known to be.
	AcceptsKDBSteps bool
	// FCC adds what only the FCC asks for or allows: inquiries, TCB notices, classes of modules, and KDB 643646.
	FCC    bool
	Region Region
	// IECChannels takes the channels and their reductions from IEC 62209.
	IECChannels bool
	// EveryMode allows no step that leaves out a mode or a position, and NoRepeats asks for no repeats.
	EveryMode, NoRepeats bool
	// AllSidesClause, unless it is empty, asks for every side of a handset or tablet, at AllSidesMM or less.
	AllSidesClause string
	AllSidesMM     float64
	// LiquidLowersSAR allows a correction for the liquid that lowers the SAR.
	LiquidLowersSAR bool
	// BudgetClause, unless it is empty, asks for an uncertainty budget whatever the SAR.
	BudgetClause string
	// UsageDuty allows a duty cycle that rests on an analysis of usage (KDB 447498 6.3).
	UsageDuty bool
	// TECPositions takes the test positions from the tables of TEC 13016 4.2, and not from the KDBs.
	TECPositions bool
	// HandsetBodyMM, unless it is 0, is the widest gap in a handset's body tests.
	HandsetBodyMM float64
	// HandsetLimbClause, unless it is empty, asks for limb tests of every handset.
	HandsetLimbClause string
	// MiddleChannelClause, unless it is empty, starts every band's tests from its middle channel.
	MiddleChannelClause string
	// NearDensity is what is limited besides SAR from 6 to 10 GHz. It is empty where the rules end at 6 GHz.
	NearDensity Quantity
	// WiFiTo11 ends the usual 2.4 GHz channels at 11, and not at 13.
	WiFiTo11 bool
	// EstimateClause lets an area scan's estimate stand for a zoom; it is empty where nothing does.
	EstimateClause     string
	EstimatesByDefault bool

	// trunk is the general population's limit for the head and trunk.
	trunk Limit
	// otherLimitsUnconfirmed marks the limits for the whole body and workers.
	otherLimitsUnconfirmed []string
	exclusionClause        string
	exemptions             *exemptions
	density                densityLimits
	// separationClause, unless it is empty, allows a peak separation ratio of shares of the limit.
	separationClause string
}

var (
	limit1g       = Limit{SAR: baseLimit, MassG: 1}
	canadasLimits = []string{"the limits of RSS-102 for the whole body and controlled use"}
	icnirpsLimits = []string{"ICNIRP 2020 keeps the SAR limits of 1998"}
)

const canadasExceptions = "ISED Notice 2016-DRS001"

var ruleSets = []RuleSet{
	{
		Name: FCCKDB447498, Title: "FCC KDB 447498 D01 v06", trunk: limit1g, density: fccDensity, NearDensity: IPD,
		Exclusion: ByKDBFormula, exclusionClause: "KDB 447498 4.3.1",
		CitesKDB: true, FCC: true, Region: USA, UsageDuty: true, WiFiTo11: true, EstimateClause: "KDB 447498 4.3.4",
	}, {
		Name: FCC2021, Title: "FCC 47 CFR 1.1307(b)(3), with KDB 447498 D04", trunk: limit1g, density: fccDensity,
		Exclusion: ByCFRRoutes, NearDensity: IPD,
		CitesKDB: true, FCC: true, Region: USA, WiFiTo11: true, EstimateClause: "KDB 447498 4.3.4",
	}, {
		Name: TEC13016, Title: "TEC 13016:2023", trunk: limit1g,
		Exclusion: ByKDBFormula, exclusionClause: "TEC 13016 4.1",
		CitesKDB: true, TECPositions: true, MiddleChannelClause: "TEC 13016 5 iii",
		EstimateClause: "TEC 13016 4.3.1", EstimatesByDefault: true, LiquidLowersSAR: true,
	}, {
		Name: RSS102Issue5, Title: "ISED RSS-102 Issue 5", trunk: limit1g, otherLimitsUnconfirmed: canadasLimits, density: canadaDensity,
		Exclusion: ByTable, exclusionClause: "RSS-102 Issue 5", exemptions: &rss102Issue5, WiFiTo11: true, NearDensity: APD,
		Region: Canada, AcceptsKDBSteps: true, IECChannels: true, BudgetClause: canadasExceptions,
	}, {
		Name: RSS102Issue6, Title: "ISED RSS-102 Issue 6", trunk: limit1g, otherLimitsUnconfirmed: canadasLimits, density: canadaDensity,
		Exclusion: ByTable, exclusionClause: "RSS-102 Issue 6", exemptions: &rss102Issue6, WiFiTo11: true, NearDensity: APD,
		Region: Canada, AcceptsKDBSteps: true, IECChannels: true, BudgetClause: canadasExceptions, separationClause: "RSS-102 Issue 6 8.2.4",
		HandsetBodyMM: 10, HandsetLimbClause: "RSS-102 Issue 6, the hand during calls",
	}, {
		Name: ICNIRP, Title: "ICNIRP, with IEC 62479", density: icnirpDensity, NearDensity: APD,
		trunk: Limit{SAR: 2, MassG: 10, Unconfirmed: icnirpsLimits}, otherLimitsUnconfirmed: icnirpsLimits,
		Exclusion: ByLowPower, HandsetLimbClause: "the ICNIRP limit for limbs",
		IECChannels: true, EveryMode: true, NoRepeats: true, AllSidesClause: "EN 50566", AllSidesMM: 5,
	},
}

// Set returns the row of the rule set. One that is not known has no exclusion method.
func (r Rules) Set() RuleSet {
	for i := range ruleSets {
		if ruleSets[i].Name == r {
			return ruleSets[i]
		}
	}
	return RuleSet{Name: r, Title: string(r), trunk: limit1g}
}

// AllRules lists the rule sets.
func AllRules() (names []Rules) {
	for _, set := range ruleSets {
		names = append(names, set.Name)
	}
	return names
}

// Title is the rule set's name for people.
func (r Rules) Title() string { return r.Set().Title }

// IsFCC reports whether r is one of the FCC's rule sets.
func (r Rules) IsFCC() bool { return r.Set().FCC }

// IsRSS102 reports whether r is an issue of RSS-102.
func (r Rules) IsRSS102() bool { return r.Set().Exclusion == ByTable }

// CitesKDB reports whether r is known to accept the FCC's KDB procedures.
func (r Rules) CitesKDB() bool { return r.Set().CitesKDB }
