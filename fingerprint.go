package chash

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/zones"
)

// Fingerprint returns a digest by which two processes learn that they place keys alike.
// It is the same on every CPU and in every release, and 0 for a nil locator.
//
// It covers each node's name and weight, and which nodes share a zone. The strategy, its
// options, hash tags and the order of the list count only by the ranks that they give
// some thousands of fixed keys. So it can miss a difference that moves hardly any key, or
// only keys of other forms, such as a [Hash] that cuts keys at '_', '.' or '@'. It costs as
// many lookups: take it when the list changes. spec/README.md defines it.
//
// [Cluster.Locator] leaves out the members that are down, so its fingerprint does not cover
// [Cluster.Homes]. Over a client profile that gives up, it has longer ranks than the profile's
// own locator, and so another fingerprint. Compare like with like.
func Fingerprint(l Locator) uint64 {
	if l == nil {
		return 0
	}
	var text []byte
	add := func(n int) { text = binary.BigEndian.AppendUint64(text, uint64(n)) }

	nodes := l.Nodes()
	byName := make([]int, len(nodes))
	for i := range byName {
		byName[i] = i
	}
	slices.SortFunc(byName, func(i, j int) int { return strings.Compare(nodes[i].Name, nodes[j].Name) })

	// Nodes and zones are numbered in order of name, so that the order of the list plays no part.
	numbers, given, z := make(map[int]int, len(nodes)), make([]int32, len(nodes)), core.ZonesOf(l)
	for number, i := range byName {
		numbers[i] = number
		if z != nil && i < len(z.Of) {
			given[number] = z.Of[i]
		}
	}
	add(len(nodes))
	for number, zone := range zones.New(given).Of {
		n := nodes[byName[number]]
		add(len(n.Name))
		text = append(text, n.Name...)
		add(max(n.Weight, 1))
		add(int(zone))
	}

	var rank []int
	for i := range min(max(16*len(nodes), 2048), 32768) {
		key, length := fixedKey(i)
		rank = l.Rank(rank[:0], key, length)
		add(len(rank))
		for _, node := range rank {
			add(numbers[node])
		}
	}
	sum := sha256.Sum256(text)
	return binary.BigEndian.Uint64(sum[:])
}

// fixedKey returns key i of a fingerprint, and the length of its rank. The forms bring out
// the options that only some keys show: hash tags, letter case, encodings and long keys.
func fixedKey(i int) (key string, length int) {
	forms := [...]string{
		"%s", "key:%s", "Key %s", "k{%s}y", "k{}{%s}", "k[%s](a)<b>", "k(%s)<c>", "k<%s>$d$",
		"k:%s:y", "k$%s$y", "k%s|#|y", "/k/%s?y=z", "ké😀%s", "k\xff%s", "k%0300s", "k-%s",
	}
	key = fmt.Sprintf(forms[i%len(forms)], strconv.Itoa(i))
	switch {
	case i < 32:
		return key, 64
	case i < 2048:
		return key, 3
	}
	return key, 1
}
