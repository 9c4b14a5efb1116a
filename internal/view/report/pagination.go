package report

import "fmt"

// A browser cannot tell the contents on which page a section begins. So pages are numbered within parts, as in "7-2".
// A part begins on a new page, and has the sections that surely begin on that page.

// pagePart is some sections, which the first of them numbers.
type pagePart struct {
	Number   int
	Sections []section
}

// pageLines is how many rows of a table fit on a page, less a third for wider fonts.
const pageLines = 34

func paginate(sections []section) (parts []pagePart) {
	used := pageLines
	for _, s := range sections {
		if used+s.opening().maxLines() > pageLines {
			parts, used = append(parts, pagePart{Number: s.Number}), 0
		}
		last := &parts[len(parts)-1]
		last.Sections, used = append(last.Sections, s), used+s.maxLines()
	}
	return parts
}

// FirstPage is the number of the page that the part's sections begin on.
func (p pagePart) FirstPage() string { return fmt.Sprintf("%d-1", p.Number) }

// opening is what a page keeps together with the section's heading: a short first table, or the start of a long one.
func (s section) opening() section {
	const maxUnbroken = 12
	if len(s.Tables) > 0 {
		first := s.Tables[0]
		first.Rows = first.Rows[:min(len(first.Rows), maxUnbroken)]
		s.Tables = []table{first}
	}
	return s
}

// maxLines errs on the high side.
func (s section) maxLines() int {
	const lineBytes, cellBytes = 110, 30
	lines := 3
	if s.Board.Lines != nil {
		return pageLines
	}
	for _, t := range s.Tables {
		if t.Photos != nil || t.Figure.SVG != "" {
			return pageLines
		}
		lines += 2 + (len(t.Note)+lineBytes-1)/lineBytes + min(2, len(t.Rows))
		for _, r := range t.Rows {
			longest := 0
			for _, c := range r.Cells {
				longest = max(longest, len(c.Text)*min(len(r.Cells), 6)/6)
			}
			lines += 1 + longest/cellBytes + (len(r.Remark)+len(r.Heading)+lineBytes-1)/lineBytes
		}
	}
	return lines
}
