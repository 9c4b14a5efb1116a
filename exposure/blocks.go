package exposure

// The resource blocks in a channel, by its width in MHz.
var (
	lteBlocks     = map[float64]int{1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}
	nrBlocks15kHz = map[float64]int{5: 25, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 35: 188, 40: 216, 45: 242, 50: 270}
	nrBlocks30kHz = map[float64]int{
		5: 11, 10: 24, 15: 38, 20: 51, 25: 65, 30: 78, 35: 92, 40: 106, 45: 119, 50: 133, 60: 162, 70: 189, 80: 217, 90: 245, 100: 273,
	}
)

// ResourceBlocks counts those of a channel, or returns 0 if the technology has no such channel. spacingKHz is NR's, 15 or 30.
func (t Technology) ResourceBlocks(widthMHz float64, spacingKHz int) int {
	switch {
	case t == LTE:
		return lteBlocks[widthMHz]
	case t == NR && spacingKHz == 15:
		return nrBlocks15kHz[widthMHz]
	case t == NR && spacingKHz == 30:
		return nrBlocks30kHz[widthMHz]
	}
	return 0
}

// AllocationOf is the share that size blocks make of all. NR's waveform cannot use every number, so its shares are rough.
func AllocationOf(size, all int) Allocation {
	switch {
	case size <= 2:
		return OneRB
	case 4*size < 3*all:
		return HalfRB
	}
	return FullRB
}

// IsInner reports whether NR sends size blocks from offset, of all, at full power (3GPP TS 38.101-1 6.2.2).
func IsInner(size, offset, all int) bool {
	margin := max(1, size/2)
	return size <= (all+1)/2 && offset >= margin && offset <= all-margin-size
}
