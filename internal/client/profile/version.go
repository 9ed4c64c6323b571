package profile

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// A Version is a client's release, such as 3.4.6. It is nil if none was given, and
// then lies neither before nor after any other.
type Version []int

// Before reports whether v is older than the given release.
func (v Version) Before(release ...int) bool { return v != nil && slices.Compare(v, release) < 0 }

// From reports whether v is the given release or a later one.
func (v Version) From(release ...int) bool { return v != nil && !v.Before(release...) }

// Set reads two to four numbers. It pads them with zeros, so that 1.2 is not before 1.2.0.
func (v *Version) Set(text string) error {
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
