package report_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sard/internal/service/journal"
	"sard/internal/view/report"
)

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s is not installed", name)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, name, args...).Output()
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return string(out)
}

func TestEveryPrintedPageIsMarked(t *testing.T) {
	records := stopped(t)
	records[0].Start.Strategy = "screen"
	dir := folderOf(t, records)
	results := must(report.Write(journal.Records(dir), dir))
	pdf := filepath.Join(dir, "report.pdf")
	tool(t, "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--user-data-dir="+t.TempDir(),
		"--no-pdf-header-footer", "--print-to-pdf="+pdf, filepath.Join(dir, report.PageName))
	mustSay(t, tool(t, "pdfinfo", pdf), `\(A4\)`)

	pages := strings.Split(strings.TrimSuffix(tool(t, "pdftotext", "-raw", pdf, "-"), "\f"), "\f")
	const plots = 3
	for i, page := range pages {
		page = strings.Join(strings.Fields(page), " ")
		mustSay(t, page, `SIMULATED · SCREENING · INCOMPLETE`, results.Hash, fmt.Sprintf(`Page %d of %d`, i+1, len(pages)),
			`SAR test report: <script>alert\("x"\)</script> </style> & c`)
		if plot := i + 1 - (len(pages) - plots); plot > 0 {
			mustSay(t, page, fmt.Sprintf(`Plot %d .* Area scan, .* Depth profile .* Why scanned`, plot))
		}
	}
	contents := regexp.MustCompile(`(?m)^(\d+ .+) (\d+-1)$`).FindAllStringSubmatch(strings.Join(pages[1:3], ""), -1)
	if len(contents) < 10 {
		t.Errorf("the contents have %d page numbers", len(contents))
	}
	for _, entry := range contents {
		i := slices.IndexFunc(pages, func(page string) bool { return slices.Contains(strings.Split(page, "\n"), entry[2]) })
		if i < 0 || !slices.Contains(strings.Split(pages[i], "\n"), entry[1]) {
			t.Errorf("%s is not on page %s", entry[1], entry[2])
		}
	}
	mustSay(t, pages[0], `Highest reported SAR`, `Left out`, `Unconfirmed`, `Beacon`)
}
