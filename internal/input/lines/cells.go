package lines

import (
	"strings"
	"unicode/utf8"
)

// windows holds the characters of Windows-1252 from 0x80 to 0x9f. The rest are Unicode's.
var windows = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

// FromWindows returns text, with each byte that is not part of UTF-8 read as Windows-1252.
func FromWindows(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var decoded []rune
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			r = rune(text[i])
			if r < 0xa0 {
				r = windows[r-0x80]
			}
		}
		decoded = append(decoded, r)
	}
	return string(decoded)
}

// Unquote returns the text of a cell that is in double quotes, or else the cell.
func Unquote(cell string) (text string, wasQuoted bool) {
	inner := strings.TrimSuffix(strings.TrimPrefix(cell, `"`), `"`)
	if len(inner) != len(cell)-2 || strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return cell, false
	}
	return strings.ReplaceAll(inner, `""`, `"`), true
}

// Cells splits a row of a spreadsheet, and drops the spaces and quotes around each cell.
func Cells(row string, separator byte) (cells []string) {
	for {
		end := cellLength(row, separator)
		cell, _ := Unquote(strings.TrimSpace(row[:end]))
		cells = append(cells, strings.TrimSpace(cell))
		if end == len(row) {
			return cells
		}
		row = row[end+1:]
	}
}

// cellLength measures the first cell of a row. Quotes count only in a cell that starts with one.
func cellLength(row string, separator byte) int {
	first, _, _ := strings.Cut(row, string(separator))
	if !strings.HasPrefix(strings.TrimSpace(first), `"`) {
		return len(first)
	}
	inQuotes := false
	for i := range len(row) {
		if row[i] == '"' {
			inQuotes = !inQuotes
		} else if row[i] == separator && !inQuotes {
			return i
		}
	}
	return len(row)
}
