package main

import (
	"unicode/utf8"

	"github.com/chash/chash/fleet"
)

// A jsonDetection adds the exact bytes of the keys and prefixes that a JSON string cannot hold.
type jsonDetection struct {
	fleet.Detection
	Matches       []jsonMatch `json:"matches"`
	WitnessBase64 []byte      `json:"witness_base64,omitempty"`
}

type jsonMatch struct {
	fleet.Match
	PrefixBase64 []byte     `json:"prefix_base64,omitempty"`
	Misses       []jsonMiss `json:"misses,omitempty"`
}

type jsonMiss struct {
	fleet.Miss
	KeyBase64 []byte `json:"key_base64,omitempty"`
}

func newJSONDetection(d fleet.Detection) jsonDetection {
	result := jsonDetection{Detection: d, WitnessBase64: unlessUTF8(d.Witness)}
	for _, m := range d.Matches {
		match := jsonMatch{Match: m, PrefixBase64: unlessUTF8(m.Prefix)}
		for _, miss := range m.Misses {
			match.Misses = append(match.Misses, jsonMiss{miss, unlessUTF8(miss.Key)})
		}
		result.Matches = append(result.Matches, match)
	}
	return result
}

func unlessUTF8(text string) []byte {
	if utf8.ValidString(text) {
		return nil
	}
	return []byte(text)
}
