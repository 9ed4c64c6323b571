// Go has no FIPS mode with purego.

//go:build !purego

package compat_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The mode is chosen when a program starts, so the recorded answers are replayed in another process.
func TestRecordedAnswersHoldInFIPSOnlyMode(t *testing.T) {
	again := exec.Command(os.Args[0], "-test.v", "-test.run", "^TestGoldenRecorded")
	again.Env = append(os.Environ(), "GODEBUG=fips140=only")
	out, err := again.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: TestGoldenRecordedPlacements") {
		t.Errorf("%v\n%s", err, out)
	}
}
