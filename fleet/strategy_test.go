package fleet

import (
	"testing"

	"github.com/chash/chash"
)

func TestEachHashIsSpelledInGo(t *testing.T) {
	for name, hash := range map[string]chash.Hash{
		"XXHash": chash.XXHash, "Murmur3": chash.Murmur3, "MD5": chash.MD5, "CRC32": chash.CRC32,
		"FNV1": chash.FNV1, "FNV1a": chash.FNV1a, "MixedFNV": chash.MixedFNV,
	} {
		s, line, err := NewStrategy("jump", map[string]string{"hash": name})
		if err != nil || line != "chash.Jump{Hash: chash."+name+"}" || s.(chash.Jump).Hash("k") != hash("k") {
			t.Errorf("%s gives %s, %v", name, line, err)
		}
	}
}

func TestGoLines(t *testing.T) {
	for _, c := range []struct {
		name     string
		settings map[string]string
		want     string
	}{
		{"Ketama", nil, "chash.Ketama{}"},
		{"ring", map[string]string{"hash": "FNV1A", "points": "9", "hash_tags": "on"},
			"chash.HashTags(chash.Ring{Hash: chash.FNV1a, Points: 9})"},
		{"maglev", map[string]string{"slots": "101"}, "chash.Maglev{Slots: 101}"},
		{"twemproxy", map[string]string{"distribution": "modula", "hash_tag": "{}"},
			`compat.Twemproxy{Mode: compat.ModeModulo, HashTag: "{}"}`},
		{"spymemcached", map[string]string{"hash": "FNV1A_64_HASH", "failureMode": "Retry"},
			"compat.Spymemcached{Hash: compat.HashFNV64a, NoFailover: true}"},
		{"jump", map[string]string{"points": "9"}, ""},
		{"jump", map[string]string{"seed": "7"}, "chash.Jump{Hash: chash.Seeded(7)}"},
		{"jump", map[string]string{"seed": "7", "hash": "md5"}, ""},
		{"jump", map[string]string{"seed": "-1"}, ""},
		{"buraksezer", map[string]string{"Load": "1.5"}, "compat.Buraksezer{Load: 1.5}"},
		{"jumpy", nil, ""},
	} {
		if _, got, err := NewStrategy(c.name, c.settings); got != c.want || (err == nil) != (c.want != "") {
			t.Errorf("%s %v: got %s, %v; want %s", c.name, c.settings, got, err, c.want)
		}
	}
}
