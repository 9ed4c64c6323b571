package hashes

import (
	"slices"
	"testing"
)

// The values are from the functions' authors and specifications. The recorded
// placements cover the rest.
func TestGoldenPublishedValues(t *testing.T) {
	for name, c := range map[string]struct{ got, want uint32 }{
		"Jenkins of 1":   {Jenkins("a"), 0xe0a38690},
		"Jenkins of 12":  {Jenkins("abcdefghijkl"), 0xfb8b49e3},
		"Jenkins of 13":  {Jenkins("abcdefghijklm"), 0xb621e85f},
		"CRC-16/XMODEM":  {CRC16("123456789") & 0xffff, 0x31c3},
		"XXH32 of none":  {XXH32("", 0), 0x02cc5d05},
		"XXH32 of a few": {XXH32("abc", 0), 0x32d153ff},
		"XXH32 of many":  {XXH32("Nobody inspects the spammish repetition", 0), 0xe2293b2f},
	} {
		if c.got != c.want {
			t.Errorf("%s is %#x, want %#x", name, c.got, c.want)
		}
	}
}

func TestGoldenMurmur3AfterAnyPrefix(t *testing.T) {
	const text, want = "The quick brown fox jumps over the lazy dog", 0x2e4ff723
	for cut := range len(text) + 1 {
		prefixes := append(slices.Repeat([]string{text[:cut]}, 5), "another tail:") // four at once, and one alone
		sums := make([]uint32, len(prefixes))
		NewMurmur3Prefixes(prefixes).SumAll(sums, append(make([]byte, MaxTail), text[cut:]...))
		if !slices.Equal(sums[:5], slices.Repeat([]uint32{want}, 5)) {
			t.Errorf("after %d bytes: %#x, want %#x", cut, sums, want)
		}
	}
}
