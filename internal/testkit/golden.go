package testkit

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/chash/chash"
)

// Summary describes a placement: the first ranks of a few keys, for people to
// read, and a digest of the owner, three replicas and whole rank of every key.
func Summary(l chash.Locator, keys []string) string {
	var text strings.Builder
	digest := sha256.New()
	for i, key := range keys {
		if i < 4 {
			fmt.Fprintf(&text, "%q %v\n", key, l.Rank(nil, key, 5))
		}
		fmt.Fprintln(digest, l.Index(key), l.Rank(nil, key, 3), l.Rank(nil, key, math.MaxInt))
	}
	fmt.Fprintf(&text, "%d keys: %x\n", len(keys), digest.Sum(nil))
	return text.String()
}

// Golden compares got with a file. If the file is missing, it writes it and
// fails; it never overwrites one.
func Golden(t *testing.T, path, got string) {
	t.Helper()
	want, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.Join(fmt.Errorf("%s is new: review and commit it", path), os.WriteFile(path, []byte(got), 0o644))
	}
	if err != nil {
		t.Fatal(err)
	}
	if got != string(want) {
		t.Errorf("the placement has changed. %s has\n%s\nbut the code gives\n%s", path, want, got)
	}
}
