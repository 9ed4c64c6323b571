package chashtest

import (
	"errors"
	"fmt"
	"strings"
)

// A recorder is the rapid.TB that turns rapid's report into an error.
type recorder struct{ err error }

func (r *recorder) Error(args ...any) {
	// The log that this heading announces would only repeat the message.
	report := strings.TrimSuffix(fmt.Sprint(args...), "\nFailed test output:")
	report = strings.Replace(report, fmt.Sprintf("-run=%q ", r.Name()), "", 1)
	r.err = errors.Join(r.err, errors.New("chashtest: "+report))
}

func (r *recorder) Fail() {
	if !r.Failed() {
		r.Error("failed")
	}
}

func (r *recorder) Errorf(format string, args ...any) { r.Error(fmt.Sprintf(format, args...)) }
func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...) }
func (r *recorder) Fatal(args ...any)                 { r.Error(args...) }
func (r *recorder) FailNow()                          { r.Fail() }
func (r *recorder) Failed() bool                      { return r.err != nil }

func (*recorder) Name() string         { return "chashtest" }
func (*recorder) Helper()              {}
func (*recorder) Log(...any)           {}
func (*recorder) Logf(string, ...any)  {}
func (*recorder) Skip(...any)          {}
func (*recorder) Skipf(string, ...any) {}
func (*recorder) SkipNow()             {}
