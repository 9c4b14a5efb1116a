package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// shellLines returns the lines of a page's shell blocks.
func shellLines(t *testing.T, page string) (lines []string) {
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)\n```").FindAllStringSubmatch(contentOf(t, page), -1) {
		lines = append(lines, strings.Split(block[1], "\n")...)
	}
	return lines
}

func TestTheFirstGuideWorksWordForWord(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs a whole phone")
	}
	lines := shellLines(t, "../../docs/first-campaign.md")
	t.Chdir(t.TempDir())
	for _, line := range lines {
		command, exit, _ := strings.Cut(line, "# exits with ")
		status, _ := strconv.Atoi(exit)
		mustSard(t, exitStatus(status), strings.Fields(command)[1:]...)
	}
	mustSay(t, contentOf(t, "first/report.html"), "Example phone")
}

func pages(t *testing.T) []string {
	paths, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	return append(paths, "../../README.md")
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	readme := contentOf(t, "../../README.md")
	for _, page := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^)#:]+)(#[^)]*)?\)`).FindAllStringSubmatch(contentOf(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(readme, "docs/"+name) {
			t.Errorf("the README does not list %s", name)
		}
	}
}

func TestTheManualNamesOnlyRealCommandsAndFlags(t *testing.T) {
	mention := regexp.MustCompile("(?m)(?:^|`|cmd/)sard ([a-z][^`\n#|&>]*)")
	for _, page := range pages(t) {
		code := strings.Join(append(shellLines(t, page), regexp.MustCompile("`sard [^`]*`").FindAllString(contentOf(t, page), -1)...), "\n")
		for _, found := range mention.FindAllStringSubmatch(code, -1) {
			cmd, args, err := newRootCommand().Find(strings.Fields(found[1]))
			if err != nil && !strings.HasPrefix(found[1], "help") && !strings.HasPrefix(found[1], "completion") {
				t.Errorf("%s: %v", page, err)
			}
			for _, arg := range args {
				name, isFlag := strings.CutPrefix(arg, "--")
				name, _, _ = strings.Cut(name, "=")
				if isFlag && name != "help" && cmd.Flag(name) == nil {
					t.Errorf("%s: %s has no flag %s", page, cmd.CommandPath(), arg)
				}
			}
		}
	}
}
