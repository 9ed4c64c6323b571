package lines

import "testing"

func TestQuote(t *testing.T) {
	for text, want := range map[string]string{
		"":                   "",
		`a "b" c:\d é 名 😀`:   `a "b" c:\d é 名 😀`,
		"\ufffd":             "\ufffd",
		"a\x1b[2J":           `"a\x1b[2J"`,
		"a\tb\r\n":           `"a\tb\r\n"`,
		"\x00\x7f":           `"\x00\x7f"`,
		"é\x9b":              `"é\x9b"`,
		"\u009b":             `"\u009b"`,
		"a\u202eb\u2066":     `"a\u202eb\u2066"`,
		"\u00a0\u200b\u2028": `"\u00a0\u200b\u2028"`,
	} {
		if got := Quote(text); got != want || Quote(got) != got {
			t.Errorf("Quote(%q) = %q, want %q, and no change the second time", text, got, want)
		}
	}
}
