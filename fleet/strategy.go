package fleet

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
)

// An ownStrategy is one of package chash's, as a name and settings give it.
type ownStrategy struct {
	name    string
	make    func(hash chash.Hash, size int) chash.Strategy
	hash    string // the word for its default
	size    string // the name of the setting, if it has one
	variant profile.Family
}

var (
	byPosition = profile.Family{ByPosition: true}
	ofPoints   = profile.Family{MaxWeight: profile.WeightCostsPoints}
)

var ownStrategies = []ownStrategy{
	{name: "modulo", hash: "xxhash", variant: byPosition,
		make: func(h chash.Hash, _ int) chash.Strategy { return chash.Modulo{Hash: h} }},
	{name: "ketama", hash: "md5", variant: ofPoints,
		make: func(h chash.Hash, _ int) chash.Strategy { return chash.Ketama{Hash: h} }},
	{name: "fnvring", hash: "mixedfnv", variant: ofPoints,
		make: func(h chash.Hash, _ int) chash.Strategy { return chash.FNVRing{Hash: h} }},
	{name: "ring", hash: "xxhash", size: "points", variant: ofPoints,
		make: func(h chash.Hash, n int) chash.Strategy { return chash.Ring{Hash: h, Points: n} }},
	{name: "jump", hash: "xxhash", variant: byPosition,
		make: func(h chash.Hash, _ int) chash.Strategy { return chash.Jump{Hash: h} }},
	{name: "jumpback", hash: "xxhash", variant: byPosition,
		make: func(h chash.Hash, _ int) chash.Strategy { return chash.JumpBack{Hash: h} }},
	{name: "rendezvous", hash: "xxhash",
		make: func(h chash.Hash, _ int) chash.Strategy { return chash.Rendezvous{Hash: h} }},
	{name: "table", hash: "xxhash", size: "slots",
		make: func(h chash.Hash, n int) chash.Strategy { return chash.Table{Hash: h, Slots: n} }},
	{name: "maglev", hash: "xxhash", size: "slots",
		make: func(h chash.Hash, n int) chash.Strategy { return chash.Maglev{Hash: h, Slots: n} }},
	{name: "multiprobe", hash: "xxhash", size: "points",
		make: func(h chash.Hash, n int) chash.Strategy { return chash.MultiProbe{Hash: h, Points: n} }},
}

// A namedHash is a hash with its expression in Go. The zero value is a strategy's default.
type namedHash struct {
	chash.Hash
	inGo string
}

var hashByName = map[string]namedHash{
	"xxhash": {chash.XXHash, "chash.XXHash"}, "murmur3": {chash.Murmur3, "chash.Murmur3"},
	"md5": {chash.MD5, "chash.MD5"}, "crc32": {chash.CRC32, "chash.CRC32"},
	"fnv1": {chash.FNV1, "chash.FNV1"}, "fnv1a": {chash.FNV1a, "chash.FNV1a"},
	"mixedfnv": {chash.MixedFNV, "chash.MixedFNV"},
}

// Strategies returns the names that [NewStrategy] has for package chash's strategies.
func Strategies() (names []string) {
	for _, o := range ownStrategies {
		names = append(names, o.name)
	}
	return names
}

// NewStrategy is like [compat.Client], but also takes the names of [Strategies],
// and returns the Go expression for its result too. Those strategies have the
// settings hash or seed, and hash_tags; ring and multiprobe have points, and table and
// maglev have slots.
func NewStrategy(name string, settings map[string]string) (s chash.Strategy, goLine string, err error) {
	name = strings.ToLower(name)
	if i := slices.Index(Strategies(), name); i >= 0 {
		return ownStrategies[i].configure(settings)
	}
	if !slices.Contains(compat.Clients(), name) {
		return nil, "", fmt.Errorf("%w: unknown strategy %q; want one of %s, or one of the clients %s",
			chash.ErrInvalidOption, name, strings.Join(Strategies(), ", "), strings.Join(compat.Clients(), ", "))
	}
	s, err = compat.Client(name, settings)
	if err != nil {
		return nil, "", err
	}
	return s, literal(s, ""), nil
}

func (o ownStrategy) configure(settings map[string]string) (chash.Strategy, string, error) {
	var (
		hash   namedHash
		size   int
		tagged bool
	)
	set := setting.NewSet(o.name, settings)
	setting.OneOf(set, "hash", &hash, hashByName)
	set.Func("seed", func(value string) error {
		seed, err := strconv.ParseUint(strings.TrimSpace(value), 10, 64)
		switch {
		case err != nil:
			return errors.New("want a whole number from 0 up")
		case hash.Hash != nil:
			return errors.New("a seed makes a hash of its own; leave hash out")
		}
		hash = namedHash{chash.Seeded(seed), fmt.Sprintf("chash.Seeded(%d)", seed)}
		return nil
	})
	set.Bool("hash_tags", &tagged)
	if o.size != "" {
		set.Count(o.size, &size)
	}
	if err := set.Apply(); err != nil {
		return nil, "", err
	}
	s := o.make(hash.Hash, size)
	if tagged {
		return chash.HashTags(s), "chash.HashTags(" + literal(s, hash.inGo) + ")", nil
	}
	return s, literal(s, hash.inGo), nil
}

// client describes o to detection, as if it were a client.
func (o ownStrategy) client() profile.Client {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(hashByName)), func(word string) bool { return word == o.hash })
	tags := profile.Maybe("hash_tags", "true").AsMinor()
	tags.Affects = func(_, key string) bool { return hashes.Tag(key, '{', '}') != key }
	o.variant.Axes = []profile.Axis{profile.Maybe("hash", others...), tags}
	return profile.Client{Name: o.name, Variants: []profile.Family{o.variant}}
}

// literal spells a struct of options as Go, with only the fields that are set.
// A field that is a function is spelled as function.
func literal(s chash.Strategy, function string) string {
	v := reflect.ValueOf(s)
	var fields []string
	for i := range v.NumField() {
		f := v.Field(i)
		if f.IsZero() {
			continue
		}
		text := fmt.Sprintf("%#v", f)
		if f.Kind() == reflect.Func {
			text = function
		} else if f.Type().PkgPath() != "" { // a constant's name is its type and its value
			text = f.Type().String() + f.String()
		}
		fields = append(fields, v.Type().Field(i).Name+": "+text)
	}
	return v.Type().String() + "{" + strings.Join(fields, ", ") + "}"
}
