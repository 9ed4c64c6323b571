package lines

import (
	"slices"
	"testing"
)

func TestFromWindows(t *testing.T) {
	for text, want := range map[string]string{
		"\x80\x96\x9f": "€–Ÿ", "\xa0\xff": "\u00a0ÿ", "é\ufffd\xe9": "é\ufffdé",
	} {
		if got := FromWindows(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestCells(t *testing.T) {
	for row, want := range map[string][]string{
		` "a,""b""" , c ,`: {`a,"b"`, "c", ""},
		`19",21"`:          {`19"`, `21"`},
		`"a" "b",c`:        {`"a" "b"`, "c"},
		`"a,b`:             {`"a,b`},
	} {
		if got := Cells(row, ','); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", row, got, want)
		}
	}
}
