package plan

// The reasons for a test's status, besides those of the provisions in exposure and of the findings.
// Records keep these codes, so each keeps its meaning for ever, and a new rule gets a new one.
const (
	codeExcluded     = "low-power"
	codeFar          = "far-from-antenna"
	codeCovered      = "band-inside-another"
	codeSameSetup    = "same-setup"
	codeWorstCase    = "worst-case"
	codeWitness      = "witness"
	codeSeekSignal   = "seek-signal"
	codeNoSignal     = "no-signal"
	codeRepeat       = "repeat"
	codeZoom         = "zoom-required"
	codeForSum       = "needed-for-sum"
	codeForCoupling  = "coupling"
	codeAveraging    = "time-averaging"
	codeImported     = "imported-density"
	codeOutOfRange   = "out-of-range"
	codeNoSetup      = "no-setup"
	codePowerOffSpec = "power-off-tune-up"
	codeNoPower      = "power-not-given"
	codeNoValue      = "no-value"
)

// CodeDoubted is the reason to make a test again that followed a loss of power.
const CodeDoubted = "after-power-loss"

// CodeAmended is the reason to make a test again whose result an amendment set aside.
const CodeAmended = "amended"

// The reasons for a verdict that is not a pass.
const (
	CodeOverLimit   = "over-limit"
	CodeInvalid     = "invalid-test"
	CodeScreening   = "screening"
	CodeInquiry     = "inquiry"
	CodeWholeBody   = "whole-body"
	CodeDensityOpen = "power-density-open"
	CodeSumOpen     = "sum-open"
	CodeLapse       = "calibration-lapse"
	CodeUncertainty = "uncertainty"
	// CodeDensityMissing is for a radio above 6 GHz whose incident power density the campaign does not give.
	CodeDensityMissing = "density-missing"
	// CodeAveragingOpen is for a sequence of power requests that has no valid log.
	CodeAveragingOpen = "averaging-open"
	// CodeRequirementOpen is for what the rules ask of the device, and the campaign does not describe.
	CodeRequirementOpen = "requirement-open"
	// CodeUnsettled is for a test of the matrix that has no result of any kind. CodeMoreToMeasure is for
	// what the results call for: a test that was reduced before, a repeat, a zoom or a study.
	CodeUnsettled     = "unsettled-test"
	CodeMoreToMeasure = "more-to-measure"
)
