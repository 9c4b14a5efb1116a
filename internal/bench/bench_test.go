package bench

import "testing"

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		if _, err := Load(Sim); err != nil {
			b.Fatal(err)
		}
	}
}
