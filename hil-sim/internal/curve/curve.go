// Package curve interpolates tables.
package curve

import "sort"

// Linear is a table of (x, y) rows in rising x.
type Linear [][2]float64

// At interpolates between rows, and holds the first and last values beyond them.
func (l Linear) At(x float64) float64 {
	return l.Extended(min(max(x, l[0][0]), l[len(l)-1][0]))
}

// Extended interpolates between rows, and continues the first and last slopes beyond them.
func (l Linear) Extended(x float64) float64 {
	if len(l) == 1 {
		return l[0][1]
	}
	i := sort.Search(len(l)-2, func(i int) bool { return l[i+1][0] >= x })
	a, b := l[i], l[i+1]
	return a[1] + (b[1]-a[1])*(x-a[0])/(b[0]-a[0])
}
