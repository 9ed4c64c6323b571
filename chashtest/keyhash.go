package chashtest

import (
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/chash/chash"
)

// A keyHash is the hash that a strategy applies to keys. No interface reveals it.
type keyHash struct {
	sum     chash.Hash // nil if it is unknown
	name    string     // for messages
	guessed bool
}

const fieldName = "the strategy's Hash"

// findHash reads the hash from the strategy, or else tries those of package chash.
// It leaves any fault that it meets to the trials, which report it better.
func (s subject) findHash() (found keyHash) {
	_ = catch(func() {
		if _, ok := s.build(s.fixedInput(2).nodes).(chash.HashLocator); !ok {
			return
		}
		if _, field := copyWithHash(s.strategy); field != nil && *field != nil && s.hashesKeysWithField(*field) {
			found = keyHash{sum: *field, name: fieldName}
		} else {
			found = s.guessHash()
		}
	})
	return found
}

// guessHash returns the one hash of package chash by which IndexHash agrees with
// Index on the whole sample. If several do, the owners say too little about it.
func (s subject) guessHash() keyHash {
	guesses := []keyHash{
		{sum: chash.XXHash, name: "XXHash"}, {sum: chash.Murmur3, name: "Murmur3"}, {sum: chash.MD5, name: "MD5"},
		{sum: chash.CRC32, name: "CRC32"}, {sum: chash.FNV1, name: "FNV1"}, {sum: chash.FNV1a, name: "FNV1a"},
		{sum: chash.MixedFNV, name: "MixedFNV"},
	}
	for _, n := range []int{7, 11} { // hashes that differ by a constant may agree modulo one of these
		l, ok := s.build(s.fixedInput(n).nodes).(chash.HashLocator)
		guesses = slices.DeleteFunc(guesses, func(h keyHash) bool {
			differs := func(key string) bool { return l.IndexHash(h.sum(key)) != l.Index(key) }
			return !ok || slices.ContainsFunc(sample(), differs)
		})
	}
	if len(guesses) != 1 {
		return keyHash{}
	}
	return keyHash{guesses[0].sum, guesses[0].name + ", which seems to be the hash,", true}
}

// hashesKeysWithField reports whether the strategy passes keys to its field Hash,
// when that is set to hash. It might use it for names only.
func (s subject) hashesKeysWithField(hash chash.Hash) bool {
	var seen atomic.Bool
	key := sample()[0]
	spying, field := copyWithHash(s.strategy)
	*field = func(text string) uint64 {
		if text == key {
			seen.Store(true)
		}
		return hash(text)
	}
	l, err := spying.New(s.fixedInput(12).nodes)
	if err != nil {
		return false
	}
	l.Index(key)
	return seen.Load()
}

// tryUnsetHash fills in a field Hash that is nil, so that for once the hash is certain.
func (s subject) tryUnsetHash() error {
	filled, field := copyWithHash(s.strategy)
	if field == nil || *field != nil {
		return nil
	}
	*field = chash.Murmur3
	s.strategy = filled
	s.hash = s.findHash()
	if s.hash.name != fieldName {
		return nil
	}
	if err := s.try(s.fixedInput(12), (*trial).checkNumbers); err != nil {
		return fmt.Errorf("with Hash set to Murmur3: %w", err)
	}
	return nil
}

// copyWithHash returns a copy of s and the address of its field Hash, or nils. The
// field of an embedded strategy does not count, as s may make another hash of it.
func copyWithHash(s chash.Strategy) (chash.Strategy, *chash.Hash) {
	original := reflect.Indirect(reflect.ValueOf(s))
	if original.Kind() != reflect.Struct {
		return nil, nil
	}
	hashPointer := reflect.TypeFor[*chash.Hash]()
	field, ok := original.Type().FieldByName("Hash")
	if !ok || len(field.Index) > 1 || !reflect.PointerTo(field.Type).ConvertibleTo(hashPointer) {
		return nil, nil
	}
	copied := reflect.New(original.Type())
	copied.Elem().Set(original)
	address := copied.Elem().Field(field.Index[0]).Addr().Convert(hashPointer)
	return copied.Interface().(chash.Strategy), address.Interface().(*chash.Hash)
}
