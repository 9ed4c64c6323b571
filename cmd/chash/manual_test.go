package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

// In the manual's console blocks, cat makes a file, and chash must print what follows it.
func TestTheManualShowsWhatTheCommandPrints(t *testing.T) {
	manual := readFile(t, "../../docs/command.md")
	t.Chdir(t.TempDir())
	steps := regexp.MustCompile("(?m)^\\$ (cat|chash) (.*)\n((?:[^$`\n].*\n|\n)*)")
	ran := 0
	for _, block := range regexp.MustCompile("(?s)```console\n.*?```").FindAllString(manual, -1) {
		for _, step := range steps.FindAllStringSubmatch(block, -1) {
			program, args, want := step[1], strings.ReplaceAll(step[2], "'", ""), step[3]
			if program == "cat" {
				testkit.Must(t, os.WriteFile(args, []byte(want), 0o600))
				continue
			}
			ran++
			if got := succeed(t, "", args); got != want {
				t.Errorf("chash %s prints\n%s\nbut the manual has\n%s", args, got, want)
			}
		}
	}
	if ran == 0 {
		t.Error("the manual has no commands to run")
	}
}
