package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash/fleet"
)

func printDetection(c *console, d fleet.Detection, o *observer) {
	proven := provenMatches(d)
	c.say(verdict(d, len(proven), len(o.seen)))
	if o.decoded {
		c.say("The URL-escaped keys of memcached's dumps were decoded.")
	}
	if o.configured != nil {
		c.say(configAgreement(o, d))
		if o.agreed == d.Pairs && d.Verdict == fleet.NoFit {
			c.say("That may be luck: add more keys, from more servers.")
		}
	}
	for _, m := range proven {
		printMatch(c, m, d.Checked)
	}
	if d.Verdict != fleet.NoFit {
		return
	}
	if proven != nil {
		printMisses(c, proven[0].Misses, d.Checked-proven[0].Agreed)
	}
	printSkipped(c, d.Skipped)
}

func configAgreement(o *observer, d fleet.Detection) string {
	return fmt.Sprintf("The settings in %s explain %s of the pairs as they stand.",
		clip(o.file), percent(o.agreed, d.Pairs))
}

func verdict(d fleet.Detection, proven, nodesWithKeys int) string {
	checked := count(d.Checked, "pair")
	if d.Checked < d.Pairs {
		checked += " chosen at random from " + grouped(d.Pairs)
	}
	switch {
	case nodesWithKeys == 1:
		return "The keys of one server prove nothing: a poor hash can send them all there. Add keys from the others."
	case d.Verdict == fleet.Fits:
		return fmt.Sprintf("One placement fits all %s.", checked)
	case d.Verdict == fleet.NoFit && proven > 0:
		return fmt.Sprintf("None fits all %s, but some come close. "+
			"Keys may be stale or have failed over, or a weight or a node may be wrong.", checked)
	case d.Verdict == fleet.NoFit:
		return fmt.Sprintf("None fits the %s; the best explains %s. "+
			"Check that the nodes, their spelling and their weights are the client's.",
			checked, percent(d.Matches[0].Agreed, d.Checked))
	case proven == 0:
		return fmt.Sprintf("Ambiguous: on %s, a fit may be luck. Add more keys, from more servers.", checked)
	case d.DifferOn != "":
		return fmt.Sprintf("Ambiguous: several placements fit all %s. They differ only on %s, "+
			"so if you have none, any will do on these nodes. Otherwise see where the client puts %q.",
			checked, d.DifferOn, d.Witness)
	}
	return fmt.Sprintf("Ambiguous: several placements fit all %s. "+
		"To tell the first two apart, see where the client puts %q.", checked, d.Witness)
}

// percent rounds down, so that only a perfect fit shows 100.
func percent(part, whole int) string {
	return fmt.Sprintf("%.2f%%", float64(int64(part)*10_000/int64(whole))/100)
}

func printMatch(c *console, m fleet.Match, checked int) {
	text := percent(m.Agreed, checked) + " of the pairs agree."
	var keyFlags []string
	if m.Unescaped {
		text, keyFlags = text+" The keys are URL-escaped, and were decoded.", []string{"-unescape"}
	}
	if m.Prefix != "" {
		text += fmt.Sprintf(" The prefix %s was not hashed, and was taken off.", clip(strconv.Quote(m.Prefix)))
		keyFlags = append(keyFlags, "-trim-prefix "+shellQuote(m.Prefix))
	}
	if len(m.Candidates) > 1 {
		text += " These clients agree on these nodes, but may part ways after a change: use the one that you run."
	}
	fmt.Fprintln(c.stdout)
	c.say(text)
	if m.Order != nil {
		c.say("The client has the nodes in another order, which your list must follow:")
		fmt.Fprint(c.stdout, fill("  ", m.Order, "  ", ""))
	}
	for _, candidate := range m.Candidates {
		flags := slices.Concat((&choice{candidate.Name, candidate.Settings}).words(), keyFlags)
		fmt.Fprint(c.stdout, "\n", goLine("  Go:     ", candidate.Go),
			fill("  Flags:  -strategy ", flags, "            ", ` \`))
	}
}

func printMisses(c *console, misses []fleet.Miss, all int) {
	var keys, nodes []string
	for _, m := range misses {
		keys, nodes = append(keys, strconv.Quote(m.Key)), append(nodes, m.Found, m.Placed)
	}
	key, node := newShortener(keys, 28), newShortener(nodes, 23)
	fmt.Fprintf(c.stdout, "\nKeys that disagree with the first (%d of %s):\n", len(misses), grouped(all))
	fmt.Fprintf(c.stdout, "%s  %s  placed on\n", key.pad("key"), node.pad("is on"))
	for i, m := range misses {
		fmt.Fprintf(c.stdout, "%s  %s  %s\n", key.cell(keys[i]), node.cell(m.Found), node.cut(m.Placed))
	}
}

// printSkipped puts the names that have one reason on one line.
func printSkipped(c *console, skipped []string) {
	var reasons []string
	names := make(map[string][]string)
	for _, entry := range skipped {
		name, reason, _ := strings.Cut(entry, ":")
		if names[reason] == nil {
			reasons = append(reasons, reason)
		}
		names[reason] = append(names[reason], name)
	}
	if reasons != nil {
		fmt.Fprintln(c.stdout, "\nNot tried in full:")
	}
	for _, reason := range reasons {
		note := strings.Join(names[reason], ", ") + ":" + reason
		words := strings.Fields(spaceless.ReplaceAllStringFunc(note, clip))
		fmt.Fprint(c.stdout, fill("  ", words, "    ", ""))
	}
}
