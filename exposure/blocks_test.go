package exposure

import "testing"

// A filed phone was tested in these allocations: 1@137, 1@271, 135@69 and 270@0 at 100 MHz, and 1@1 and 135@68 at 50 MHz.
func TestNRAllocations(t *testing.T) {
	wide, narrow := NR.ResourceBlocks(100, 30), NR.ResourceBlocks(50, 15)
	for _, v := range []struct {
		size, offset, all int
		allocation        Allocation
		inner             bool
	}{
		{1, 137, wide, OneRB, true}, {1, 271, wide, OneRB, true}, {135, 69, wide, HalfRB, true}, {270, 0, wide, FullRB, false},
		{1, 1, narrow, OneRB, true}, {135, 68, narrow, HalfRB, true},
		{1, 0, wide, OneRB, false}, {1, 272, wide, OneRB, false}, {135, 0, narrow, HalfRB, false}, {135, 69, narrow, HalfRB, false},
	} {
		if AllocationOf(v.size, v.all) != v.allocation || IsInner(v.size, v.offset, v.all) != v.inner {
			t.Errorf("%+v: %s, inner is %v", v, AllocationOf(v.size, v.all), IsInner(v.size, v.offset, v.all))
		}
	}
}
