package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chash/chash/internal/input/lines"
)

// Names, keys and settings come from files and servers, and a control character
// among them could drive the terminal. lines.Quote says what is safe to show. Reports
// apply it in fill and shortener, and errors and warnings in complain.

// width is that of the narrowest terminal that the output must fit.
const width = 80

func length(text string) int { return utf8.RuneCountInString(text) }

// fill joins words with spaces in lines that fit. The first starts with lead, the
// others with indent, and all but the last end with more. It quotes a word that is not safe.
func fill(lead string, words []string, indent, more string) string {
	text, line, empty := "", lead, true
	for _, word := range words {
		word = lines.Quote(word)
		if !empty && length(line)+1+length(word)+len(more) >= width {
			text, line, empty = text+line+more+"\n", indent, true
		}
		if !empty {
			line += " "
		}
		line, empty = line+word, false
	}
	return text + line + "\n"
}

// say prints a paragraph.
func (c *console) say(text string) { fmt.Fprint(c.stdout, fill("", strings.Fields(text), "", "")) }

// goLine breaks a Go expression between its fields.
func goLine(lead, expression string) string {
	fields := strings.SplitAfter(expression, ", ")
	for i := range fields {
		fields[i] = strings.TrimSuffix(fields[i], " ")
	}
	return fill(lead, fields, strings.Repeat(" ", len(lead)+2), "")
}

// A shortener makes names safe, and cuts them down to a width. It first drops what they
// all have in common, as the names in a fleet tend to differ in only a few characters.
type shortener struct {
	width      int
	head, tail int // how many characters to drop at either end
}

func newShortener(names []string, most int) shortener {
	first := []rune(lines.Quote(names[0]))
	longest, head, tail := 0, len(first), len(first)
	for _, name := range names {
		runes := []rune(lines.Quote(name))
		longest, head, tail = max(longest, len(runes)), min(head, len(runes)), min(tail, len(runes))
		for !slices.Equal(runes[:head], first[:head]) {
			head--
		}
		for !slices.Equal(runes[len(runes)-tail:], first[len(first)-tail:]) {
			tail--
		}
	}
	s := shortener{width: min(longest, most)}
	if longest > most {
		s.tail = min(tail, longest-most+1)
	}
	left := longest - max(s.tail-1, 0) // an ellipsis stands for the tail
	if left > most && head+tail <= longest {
		s.head = min(head, left-most+1)
	}
	return s
}

// cell returns a name, cut or padded to the width.
func (s shortener) cell(name string) string { return s.pad(s.cut(name)) }

func (s shortener) cut(name string) string {
	runes := []rune(lines.Quote(name))
	if s.tail > 0 && len(runes) > s.tail {
		runes = append(runes[:len(runes)-s.tail], '…')
	}
	if s.head > 0 && len(runes) > s.head {
		runes = append([]rune{'…'}, runes[s.head:]...)
	}
	if len(runes) > s.width {
		half := (s.width - 1) / 2
		runes = slices.Concat(runes[:s.width-1-half], []rune{'…'}, runes[len(runes)-half:])
	}
	return string(runes)
}

func (s shortener) pad(text string) string {
	return fmt.Sprintf("%-*s", max(s.width, len("is on")), text)
}

// some lists the first few names.
func some(names []string) string {
	const few = 3
	var shown []string
	for _, name := range names[:min(len(names), few)] {
		shown = append(shown, clip(name))
	}
	if len(names) > few {
		return strings.Join(shown, ", ") + " and " + count(len(names)-few, "other")
	}
	return strings.Join(shown, ", ")
}

// clip makes one word safe, and makes it fit on a line.
func clip(word string) string { return shortener{width: width - 6}.cut(word) }

// grouped spells a number as in "1,000".
func grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// count spells a number of things, as in "1,000 keys".
func count(n int, thing string) string {
	switch {
	case n == 1:
	case thing == "copy":
		thing = "copies"
	default:
		thing += "s"
	}
	return grouped(n) + " " + thing
}

// bar draws a fraction from 0 to 1, to an eighth of a character.
func bar(fraction float64) string {
	const longest = 16
	eighths := int(math.Round(fraction * longest * 8))
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

func (c *console) sayRepeats(keys, effectiveKeys int) {
	if effectiveKeys < keys {
		c.say(fmt.Sprintf("Keys repeat, and count each time. As a sample, they are worth only %s.",
			count(effectiveKeys, "distinct key")))
	}
}

func (c *console) sayIdle(when string, idle []string) {
	if len(idle) > 0 {
		c.say(fmt.Sprintf("%s, no keys go to %s.", when, some(idle)))
	}
}
