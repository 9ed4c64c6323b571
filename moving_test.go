package chash_test

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// A moveTrial runs the code of Example_movingData while two processes read, write and
// delete. Each call of a server lets any other task run first, as a seed decides.
type moveTrial struct {
	moveRecipe
	random    *rand.Rand
	pause     func() // of the task that is running
	old, next *stores
	data      map[string]mapStore // by server
	zone      func(string) string // for listMoves
	dead      string              // for good; a letter for each server
	down      string              // for now

	routes   [2]moveRoute // by process
	underWay map[int]bool // requests, by number
	requests int
	moved    bool

	keys    []string
	history map[string][]record // by key and then version, all that was ever sent
	acked   map[string]int      // by key, the last version whose write succeeded
	writing map[string]bool     // a key has one writer at a time, which spares a store without versions
	faults  map[string]int
}

type moveRoute struct {
	read  *stores
	write []*stores
}

// A moveRecipe says how a trial departs from the manual.
type moveRecipe struct {
	noVersions, noTombstones, noWait, noOutages bool
	purgeEarly                                  bool // tombstones go as soon as the move is over
	skipStep, dropAtStep                        int  // of those that are announced, from 1

	move  func(*moveTrial)
	read  func(t *moveTrial, via moveRoute, key string) (record, error)
	write func(t *moveTrial, via moveRoute, key string, r record) error
}

var manualRecipe = moveRecipe{
	move: (*moveTrial).moveByTheManual,
	read: func(_ *moveTrial, via moveRoute, key string) (record, error) { return readNewest(via.read, key) },
	write: func(_ *moveTrial, via moveRoute, key string, r record) error {
		return writeRecord(key, r, via.write...)
	},
}

// A trialStore is a server that takes its time, and may be down.
type trialStore struct {
	*moveTrial
	name string
}

func (s trialStore) call(f func(data mapStore) error) error {
	s.pause()
	if strings.Contains(s.dead, s.name) || s.name == s.down {
		return errors.New(s.name + " is down")
	}
	return f(s.data[s.name])
}

func (s trialStore) Get(key string) (r record, err error) {
	err = s.call(func(data mapStore) error { r, err = data.Get(key); return err })
	return r, err
}

func (s trialStore) Keys() (keys []string, err error) {
	err = s.call(func(data mapStore) error { keys, err = data.Keys(); return err })
	return keys, err
}

func (s trialStore) Drop(key string) error {
	return s.call(func(data mapStore) error { return data.Drop(key) })
}

func (s trialStore) Put(key string, r record) error {
	return s.call(func(data mapStore) error {
		if s.noVersions {
			delete(data, key)
		}
		if s.noTombstones && r.deleted {
			return data.Drop(key)
		}
		return data.Put(key, r)
	})
}

// newMoveTrial adds a server, removes one, replaces a dead one, or replaces three at once.
func newMoveTrial(tb testing.TB, recipe moveRecipe, seed int) *moveTrial {
	t := &moveTrial{
		moveRecipe: recipe, random: rand.New(rand.NewPCG(uint64(seed), 0)), pause: func() {},
		data: map[string]mapStore{}, underWay: map[int]bool{}, history: map[string][]record{},
		acked: map[string]int{}, writing: map[string]bool{}, faults: map[string]int{},
	}
	strategy, dead := []chash.Strategy{chash.Rendezvous{}, chash.Modulo{}}[seed/4%2], "e"
	t.zone = func(name string) string { return name }
	if seed/4%3 == 2 {
		t.zone = func(name string) string { return fmt.Sprint(name[0] % 3) }
		strategy, dead = chash.Zoned(chash.MultiProbe{Points: 8}, t.zone), "be" // a whole zone
	}
	cluster := func(names string) *stores {
		var members []chash.Member[store]
		for _, name := range names {
			t.data[string(name)] = mapStore{}
			members = append(members, chash.Member[store]{Name: string(name), Value: trialStore{t, string(name)}})
		}
		c, err := chash.NewCluster(strategy, members...)
		testkit.Must(tb, err)
		return c
	}
	t.old, t.next = cluster("abcde"), cluster([]string{"abcdef", "abde", "abcdf", "abfgh"}[seed%4])
	t.routes[0] = moveRoute{t.old, []*stores{t.old}}
	t.routes[1] = t.routes[0]

	for i := range 24 {
		key := fmt.Sprint(seed, ":", i)
		t.keys, t.history[key] = append(t.keys, key), []record{{deleted: true}}
		if i%3 > 0 {
			t.flap()
			t.change(t.routes[0], key, false)
		}
	}
	if seed%4 == 2 && !t.noOutages {
		t.dead, t.down = dead, ""
		testkit.Must(tb, t.old.MarkDown(strings.Split(dead, "")...))
	}
	return t
}

// flap brings back the server that is down, and may take another. One is out at a time.
func (t *moveTrial) flap() {
	if t.dead == "" && !t.noOutages {
		t.down = string(rune('a' + t.random.IntN(12)))
	}
}

func (t *moveTrial) change(via moveRoute, key string, deleted bool) {
	version := len(t.history[key])
	r := record{version, fmt.Sprint("value ", version), deleted}
	t.history[key], t.writing[key] = append(t.history[key], r), true
	if t.write(t, via, key, r) == nil {
		t.acked[key] = version
	}
	t.writing[key] = false
}

// check reads a key. That must give the last write that had succeeded, or a later one.
func (t *moveTrial) check(via moveRoute, key string) error {
	least := t.acked[key]
	got, err := t.read(t, via, key)
	absent := got.deleted || got.version == 0
	allowed := t.history[key][least:]
	switch {
	case err != nil, slices.ContainsFunc(allowed, func(r record) bool { return r == got || absent && r.deleted }):
	case absent:
		t.faults["a live key is missing"]++
	case allowed[0].deleted:
		t.faults["a deleted key is back"]++
	default:
		t.faults["a value is stale"]++
	}
	return err
}

func (t *moveTrial) serve(process int) {
	for !t.moved {
		request, via, key := t.requests, t.routes[process], t.keys[t.random.IntN(len(t.keys))]
		t.requests++
		t.underWay[request] = true
		if t.random.IntN(8) == 0 {
			t.sleep(200)
		}
		if kind := t.random.IntN(8); kind < 3 && !t.writing[key] {
			t.change(via, key, kind == 0)
		} else {
			_ = t.check(via, key) // a read may fail, but not mislead
		}
		delete(t.underWay, request)
	}
}

func (t *moveTrial) sleep(most int) {
	for range t.random.IntN(most) {
		t.pause()
	}
}

// announce tells one process well before the other.
func (t *moveTrial) announce(read *stores, write ...*stores) {
	for _, process := range t.random.Perm(len(t.routes)) {
		t.sleep(60)
		t.routes[process] = moveRoute{read, write}
	}
	for _, request := range slices.Sorted(maps.Keys(t.underWay)) {
		for t.underWay[request] && !t.noWait {
			t.pause()
		}
	}
}

func (t *moveTrial) moveByTheManual() {
	for range 100 {
		step := 0
		err := moveData(t.old, t.next, t.zone, func(read *stores, write ...*stores) {
			step++
			if step == t.dropAtStep {
				_ = dropOldCopies(t.old, t.next, t.zone)
			}
			if step != t.skipStep {
				t.announce(read, write...)
			}
		})
		if err == nil {
			_ = dropOldCopies(t.old, t.next, t.zone) // a server that is down keeps its copies
			return
		}
	}
	t.faults["the move never ends"]++
}

// run interleaves the move with two requests of each process, and then reads every key.
func (t *moveTrial) run() {
	var tasks []func() (struct{}, bool)
	start := func(task func()) {
		var pause func()
		resume, _ := iter.Pull(func(yield func(struct{}) bool) {
			pause = func() { yield(struct{}{}); t.pause = pause }
			t.pause = pause
			task()
		})
		tasks = append(tasks, resume)
	}
	start(func() { t.move(t); t.moved = true })
	for i := range 4 {
		start(func() { t.serve(i % 2) })
	}
	for len(tasks) > 0 {
		if t.random.IntN(100) == 0 {
			t.flap()
		}
		i := t.random.IntN(len(tasks))
		if _, more := tasks[i](); !more {
			tasks = slices.Delete(tasks, i, i+1)
		}
	}

	t.pause = func() {}
	for _, key := range t.keys {
		t.purge(key)
		t.flap()
		if t.check(moveRoute{t.next, []*stores{t.next}}, key) != nil {
			t.faults["a key cannot be read"]++
		}
	}
}

// purge drops a key's tombstones, unless a member has a value for it, even one that is down.
func (t *moveTrial) purge(key string) {
	hasValue := func(m chash.Member[store]) bool {
		return t.data[m.Name][key].version > 0 && !t.data[m.Name][key].deleted
	}
	if slices.ContainsFunc(t.next.Members(), hasValue) && !t.purgeEarly {
		return
	}
	for _, data := range t.data {
		if data[key].deleted {
			delete(data, key)
		}
	}
}

// faultsOf counts what goes wrong in trials with so many seeds, or until there are enough kinds.
func faultsOf(tb testing.TB, recipe moveRecipe, seeds, enough int) map[string]int {
	faults := make(map[string]int)
	for seed := 0; seed < seeds && len(faults) < enough; seed++ {
		trial := newMoveTrial(tb, recipe, seed)
		trial.faults = faults
		trial.run()
	}
	return faults
}

func TestMovingDataLosesNothing(t *testing.T) {
	if faults := faultsOf(t, manualRecipe, testkit.Size(120, 3000), 1); len(faults) > 0 {
		t.Error(faults)
	}
}

func TestMovingDataNeedsEveryPrecaution(t *testing.T) {
	for name, omit := range map[string]func(*moveRecipe){
		"versions":                       func(r *moveRecipe) { r.noVersions = true },
		"tombstones":                     func(r *moveRecipe) { r.noTombstones = true },
		"keeping tombstones":             func(r *moveRecipe) { r.purgeEarly, r.noOutages = true, false },
		"the wait for requests":          func(r *moveRecipe) { r.noWait = true },
		"writing to both before copying": func(r *moveRecipe) { r.skipStep = 1 },
		"writing to both afterwards":     func(r *moveRecipe) { r.skipStep = 2 },
		"dropping last":                  func(r *moveRecipe) { r.dropAtStep, r.noOutages = 2, false },
	} {
		recipe := manualRecipe
		recipe.noOutages = true // where the move alone is enough to show it
		omit(&recipe)
		if len(faultsOf(t, recipe, 120, 1)) == 0 {
			t.Errorf("nothing is lost without %s", name)
		}
	}
}

// The obvious way: write to the new homes, delete from both, read the new and then the
// old, and copy from any old home. It fails with every server up.
func TestMovingDataTheObviousWayFails(t *testing.T) {
	recipe := moveRecipe{noVersions: true, noTombstones: true, noOutages: true}
	recipe.read = func(t *moveTrial, via moveRoute, key string) (record, error) {
		if r, err := via.read.Homes(nil, key, 1)[0].Value.Get(key); r.version > 0 {
			return r, err
		}
		return t.old.Homes(nil, key, 1)[0].Value.Get(key)
	}
	recipe.write = func(t *moveTrial, via moveRoute, key string, r record) error {
		if r.deleted {
			return writeRecord(key, r, via.read, t.old)
		}
		return writeRecord(key, r, via.read)
	}

	recipe.move = func(t *moveTrial) { t.sleep(1000); t.next = t.old }
	if faults := faultsOf(t, recipe, 12, 1); len(faults) > 0 {
		t.Errorf("with no move at all: %v", faults)
	}

	recipe.move = func(t *moveTrial) {
		t.announce(t.next)
		for m := range fleet.CopyMoves(homesOf(t.old), homesOf(t.next), copiesOfAKey, slices.Values(t.keys)) {
			r, _ := trialStore{t, m.From[t.random.IntN(len(m.From))]}.Get(m.Key)
			for _, name := range m.Gained {
				if r.version > 0 {
					_ = trialStore{t, name}.Put(m.Key, r)
				}
			}
			for _, name := range m.Lost {
				_ = trialStore{t, name}.Drop(m.Key)
			}
		}
	}
	if faults := faultsOf(t, recipe, 120, 3); len(faults) < 3 {
		t.Errorf("want stale values, deleted keys and missing ones, but got %v", faults)
	}
}

func TestMovingDataLeavesCopiesOnlyAtHome(t *testing.T) {
	recipe := manualRecipe
	recipe.noOutages = true
	for seed := range 12 {
		trial := newMoveTrial(t, recipe, seed)
		trial.run()
		for _, key := range trial.keys {
			homes := trial.next.Homes(nil, key, copiesOfAKey)
			for _, member := range trial.next.Members() {
				name, want := member.Name, 0
				isHome := slices.ContainsFunc(homes, func(m chash.Member[store]) bool { return m.Name == name })
				if isHome && !trial.history[key][trial.acked[key]].deleted { // or else it is purged
					want = trial.acked[key]
				}
				if got := trial.data[name][key].version; got != want {
					t.Fatalf("%s has version %d of %s, want %d", name, got, key, want)
				}
			}
		}
	}
}

func TestPlanningFromHomes(t *testing.T) {
	byLetter := func(name string) string { return fmt.Sprint(name[0] % 3) }
	for _, s := range []chash.Strategy{chash.MultiProbe{}, chash.Jump{}, chash.Zoned(chash.Ring{}, byLetter)} {
		old, next := clusterOf(s, "a", "b", "c", "d", "e", "f"), clusterOf(s, "a", "b", "c", "d", "e")
		testkit.Must(t, old.MarkDown("f"))
		keys := testkit.Keys(300)
		gained := make(map[string][]string)
		for m := range fleet.CopyMoves(homesOf(old), homesOf(next), 3, slices.Values(keys)) {
			gained[m.Key] = m.Gained
		}
		for _, key := range keys {
			had := namesOf(old.Homes(nil, key, 3))
			want := namesOf(next.Homes(nil, key, 3))
			want = slices.DeleteFunc(want, func(name string) bool { return slices.Contains(had, name) })
			if !slices.Equal(gained[key], want) {
				t.Fatalf("%T: %s gains %v, want %v", s, key, gained[key], want)
			}
		}
		if len(gained) == 0 || old.IsUp("f") || chash.Fingerprint(homesOf(old)) == chash.Fingerprint(homesOf(next)) {
			t.Errorf("%T: homesOf misses the member that is down, or marks it up", s)
		}
	}
}

// Locator has only the members that are up, so to it a dead member has already gone.
func TestPlanningFromLiveMembersMissesADeadOne(t *testing.T) {
	old, next := clusterOf(chash.MultiProbe{}, "a", "b", "c", "d"), clusterOf(chash.MultiProbe{}, "a", "b", "c")
	testkit.Must(t, old.MarkDown("d"))
	before, _ := old.Locator()
	after, _ := next.Locator()
	moves := slices.Collect(fleet.CopyMoves(before, after, 3, fleet.Sample(300)))
	if len(moves) > 0 || chash.Fingerprint(before) != chash.Fingerprint(after) {
		t.Errorf("%d keys move, or the fingerprints differ", len(moves))
	}
}
