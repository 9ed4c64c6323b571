package chash_test

import (
	"errors"
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

const copiesOfAKey = 3

// A record is a value or, after a delete, a tombstone. A later one has a higher version.
type record struct {
	version int
	value   string
	deleted bool
}

// A store is one server.
type store interface {
	Get(key string) (record, error) // version 0 if it has none
	Put(key string, r record) error // keeps the higher version, in one step
	Keys() ([]string, error)        // those of tombstones too
	Drop(key string) error          // leaves no tombstone
}

type stores = chash.Cluster[store]

// onHomes calls f for each of the key's homes, and fails unless most of them succeed.
func onHomes(c *stores, key string, f func(store) error) error {
	homes := c.Homes(nil, key, copiesOfAKey)
	var errs []error
	for _, home := range homes {
		if err := f(home.Value); err != nil {
			errs = append(errs, err)
		}
	}
	if 2*len(errs) >= len(homes) {
		return fmt.Errorf("too few homes of %q answer: %w", key, errors.Join(errs...))
	}
	return nil
}

func readNewest(c *stores, key string) (newest record, err error) {
	err = onHomes(c, key, func(s store) error {
		r, err := s.Get(key)
		if err == nil && r.version > newest.version {
			newest = r
		}
		return err
	})
	return newest, err
}

func writeRecord(key string, r record, clusters ...*stores) error {
	for _, c := range clusters {
		if err := onHomes(c, key, func(s store) error { return s.Put(key, r) }); err != nil {
			return err
		}
	}
	return nil
}

// homesOf returns a locator of where copies belong, whoever is down. It is nil without members.
func homesOf[V any](c *chash.Cluster[V]) chash.Locator {
	all := c.Clone()
	for _, m := range all.Down() {
		_ = all.MarkUp(m.Name) // it is a member, so this cannot fail
	}
	loc, _ := all.Locator()
	return loc
}

// listMoves asks the old members for their keys. Each key is on most of its homes, so the
// members of one zone may fail to answer. If a zone can hold two copies of a key, as
// without Zoned or with too few zones, zone must return the member's own name.
func listMoves(old, next *stores, zone func(name string) string) ([]fleet.CopyMove, error) {
	var keys []string
	failed := make(map[string]error) // by zone
	for _, m := range old.Members() {
		some, err := m.Value.Keys()
		if err != nil {
			failed[zone(m.Name)] = err
		}
		keys = append(keys, some...)
	}
	if 2*len(failed) >= min(copiesOfAKey, len(old.Members())) {
		return nil, fmt.Errorf("too few members list their keys: %v", failed)
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	return slices.Collect(fleet.CopyMoves(homesOf(old), homesOf(next), copiesOfAKey, slices.Values(keys))), nil
}

// moveData takes steps 1 to 4. After an error, call it again. A call of announce must return
// only once every process reads and writes as it says, and all earlier requests have ended.
func moveData(old, next *stores, zone func(string) string, announce func(read *stores, write ...*stores)) error {
	announce(old, old, next)
	moves, err := listMoves(old, next, zone)
	if err != nil {
		return err
	}
	for _, m := range moves {
		r, err := readNewest(old, m.Key)
		if err != nil {
			return err
		}
		if err := writeRecord(m.Key, r, next); err != nil {
			return err
		}
	}
	announce(next, old, next)
	announce(next, next)
	return nil
}

// dropOldCopies takes step 5. After an error, call just this again.
// Then switch off the servers that have left.
func dropOldCopies(old, next *stores, zone func(string) string) error {
	moves, err := listMoves(old, next, zone) // anew, as keys have been added
	if err != nil {
		return err
	}
	var errs []error
	for _, member := range next.Members() {
		for _, m := range moves {
			if slices.Contains(m.Lost, member.Name) {
				errs = append(errs, member.Value.Drop(m.Key))
			}
		}
	}
	return errors.Join(errs...)
}

// A mapStore stands for a server.
type mapStore map[string]record

func (s mapStore) Get(key string) (record, error) { return s[key], nil }
func (s mapStore) Keys() ([]string, error)        { return slices.Collect(maps.Keys(s)), nil }

func (s mapStore) Put(key string, r record) error {
	if r.version > s[key].version {
		s[key] = r
	}
	return nil
}

func (s mapStore) Drop(key string) error {
	delete(s, key)
	return nil
}

// A store with three copies of each key gets a fourth server, while it is in use.
// docs/guide/replicas.md explains the steps.
func Example_movingData() {
	var servers []chash.Member[store]
	for _, name := range []string{"a", "b", "c", "d"} {
		servers = append(servers, chash.Member[store]{Name: name, Value: mapStore{}})
	}
	old, err := chash.NewCluster(chash.MultiProbe{}, servers[:3]...)
	if err != nil {
		log.Fatal(err)
	}
	if err := writeRecord("user:3", record{version: 1, value: "Ada"}, old); err != nil {
		log.Fatal(err)
	}

	next := old.Clone()
	if err := next.Add(servers[3]); err != nil {
		log.Fatal(err)
	}
	announce := func(read *stores, write ...*stores) { // here there is no other process to tell
		fmt.Println("read from", len(read.Members()), "servers; clusters to write to:", len(write))
	}
	ownZone := func(name string) string { return name }
	if err := moveData(old, next, ownZone, announce); err != nil {
		log.Fatal(err)
	}
	if err := dropOldCopies(old, next, ownZone); err != nil {
		log.Fatal(err)
	}
	for _, s := range servers {
		fmt.Println(s.Name, s.Value)
	}
	// Output:
	// read from 3 servers; clusters to write to: 2
	// read from 4 servers; clusters to write to: 2
	// read from 4 servers; clusters to write to: 1
	// a map[user:3:{1 Ada false}]
	// b map[user:3:{1 Ada false}]
	// c map[]
	// d map[user:3:{1 Ada false}]
}
