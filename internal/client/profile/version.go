package profile

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/setting"
)

// A Version is a client's release, such as 3.4.6. It is nil if none was given, and
// then lies neither before nor after any other.
type Version []int

// Before reports whether v is older than the given release.
func (v Version) Before(release ...int) bool { return v != nil && slices.Compare(v, release) < 0 }

// From reports whether v is the given release or a later one.
func (v Version) From(release ...int) bool { return v != nil && !v.Before(release...) }

// set reads two to four numbers. It pads them with zeros, so that 1.2 is not before 1.2.0.
func (v *Version) set(text string) error {
	errForm := errors.New("want the client's version as numbers and dots, such as 1.2.4")
	*v = make(Version, 4)
	parts := strings.Split(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "v"), ".")
	if len(parts) < 2 || len(parts) > len(*v) {
		return errForm
	}
	for i, part := range parts {
		number, err := strconv.ParseUint(part, 10, 16)
		if err != nil {
			return errForm
		}
		(*v)[i] = int(number)
	}
	return nil
}

// ByVersion is [Configure] for a client whose releases place keys differently. It adds
// the setting "version", and lets choose make that release's strategy of the filled S.
func ByVersion[S any](settings func(*S) []setting.Setting, choose func(S, Version) (chash.Strategy, error)) Configurer {
	return func(name string, values map[string]string) (chash.Strategy, error) {
		var s S
		var version Version
		known := append(settings(&s), setting.Setting{Name: "version", Set: version.set})
		if err := setting.Apply(name, values, known...); err != nil {
			return nil, err
		}
		return choose(s, version)
	}
}
