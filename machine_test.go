package chash_test

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
)

// The state machine looks for state that leaks from one call into another. It drives
// several clusters at once, and after each step holds all of them, and the locators that
// it took earlier, against a plain model. It overwrites every slice that crosses the API.
//
// This file has the steps. machine_input_test.go has what they draw from, and
// machine_answers_test.go has the model's answers and the checks.
func TestClustersAgreeWithAPlainModel(t *testing.T) {
	for i, b := range bases {
		t.Run(b.name, rapid.MakeCheck(func(t *rapid.T) {
			skipAhead(t, 2000*i)
			m := &machine{base: b}
			for _, wrappers := range wrappings { // a short run might miss one
				m.start(t, wrappers)
				m.model.Check(t)
				m.Rezone(t)
				m.model.Check(t)
			}
			t.Repeat(rapid.StateMachineActions(m))
		}))
	}
}

// skipAhead wastes some draws. Subtests have one seed, and would otherwise take the same steps.
func skipAhead(t *rapid.T, draws int) {
	waste := rapid.SliceOfN(rapid.Bool(), draws, draws)
	rapid.Map(waste, func(wasted []bool) int { return len(wasted) }).Draw(t, "skipped")
}

// A machine's steps are its exported methods, which include those of the model.
type machine struct {
	*model // the one that the next change goes to

	base     base
	models   []*model
	locators []heldLocator
}

// keepLast appends to a list that forgets its oldest, so that a step takes bounded time.
func keepLast[T any](most int, list []T, newest T) []T {
	return append(list[max(0, len(list)+1-most):], newest)
}

func (m *machine) turnTo(next *model) { m.model, m.models = next, keepLast(3, m.models, next) }

// Start makes another cluster.
func (m *machine) Start(t *rapid.T) { m.start(t, rapid.SampledFrom(wrappings).Draw(t, "wrappers")) }

func (m *machine) start(t *rapid.T, wrappers []wrapper) {
	t.Log("a new cluster, with the wrappers", wrappers)
	m.turnTo(newModel(t, m.base, wrappers, anyList.Draw(t, "list")))
	m.Outage(t)
}

func (m *machine) Clone(t *rapid.T) {
	clone := *m.model
	clone.cluster, clone.down = m.cluster.Clone(), maps.Clone(m.down)
	clone.router = clone.newRouter(t)
	m.turnTo(&clone)
	m.Switch(t)
}

func (m *machine) Switch(t *rapid.T) {
	m.model = m.models[rapid.IntRange(0, len(m.models)-1).Draw(t, "cluster")]
}

// View keeps the cluster's locator.
func (m *machine) View(t *rapid.T) {
	want := m.answers(t)
	l, ok := m.cluster.Locator()
	if ok != (len(want.live) > 0) || ok != (l != nil) {
		t.Fatalf("with %d members up, Locator gives %v, %v", len(want.live), l, ok)
	}
	if ok {
		m.locators = keepLast(2, m.locators, want.ofView(l))
	}
}

// Build keeps a locator that the cluster's strategy makes of its list.
func (m *machine) Build(t *rapid.T) {
	m.Poll(t) // so that both have the same zones
	nodes := nodesOf(m.list)
	l, err := m.strategy.New(nodes)
	clear(nodes)
	if (err == nil) != (len(m.list) > 0) {
		t.Fatalf("the list %v gives the error %v", m.list, err)
	}
	if err == nil {
		m.locators = keepLast(2, m.locators, m.answers(t).ofBuild(l, m.base.hash))
	}
}

func (m *machine) Check(t *rapid.T) {
	for _, each := range m.models {
		each.Check(t)
	}
	for _, held := range m.locators {
		held.check(t)
	}
}

// A model is a cluster, beside the plain state that it should have. Each exported method changes both.
type model struct {
	cluster  *chash.Cluster[int]
	router   *chash.Router[int]
	strategy chash.Strategy
	base     base
	wrappers []wrapper
	nextZone *layout // what the strategy's function says now; clones share it

	list []member
	down map[string]bool
	zone layout // what it said at the last change of membership

	changes int
	want    *answers // nil until they are needed
}

func newModel(t *rapid.T, b base, wrappers []wrapper, list []member) *model {
	zone := anyLayout.Draw(t, "zones")
	m := &model{base: b, wrappers: wrappers, nextZone: &zone, list: list, down: map[string]bool{}, zone: zone}
	m.strategy = wrap(b.strategy, wrappers, func(name string) string { return m.nextZone.of(name) })
	err := lend(list, func(list ...member) (err error) {
		m.cluster, err = chash.NewCluster(m.strategy, list...)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	m.router = m.newRouter(t)
	return m
}

func (m *model) newRouter(t *rapid.T) *chash.Router[int] {
	r, err := chash.NewRouter(m.cluster, 1)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (m *model) Check(t *rapid.T) { m.answers(t).checkCluster(t, m.cluster, m.router) }

// lend passes call a copy of list, and then overwrites that.
func lend[T any](list []T, call func(...T) error) error {
	lent := slices.Clone(list)
	defer clear(lent)
	return call(lent...)
}

func find(list []member, name string) int {
	return slices.IndexFunc(list, func(x member) bool { return x.Name == name })
}

// refusalsOf returns the errors that a list deserves, and those of naming someone who is not on it.
func refusalsOf(list []member, named ...string) (faults []error) {
	listed := make(map[string]bool)
	for _, x := range list {
		if listed[x.Name] {
			faults = append(faults, chash.ErrDuplicateName)
		}
		if x.Weight < 0 {
			faults = append(faults, chash.ErrInvalidWeight)
		}
		listed[x.Name] = true
	}
	if slices.ContainsFunc(named, func(name string) bool { return !listed[name] }) {
		faults = append(faults, chash.ErrUnknownNode)
	}
	return faults
}

// accepted reports whether a change was made. It must be refused just if it has faults, and for one of them.
func accepted(t *rapid.T, err error, faults []error) bool {
	isFault := slices.ContainsFunc(faults, func(fault error) bool { return errors.Is(err, fault) })
	if !isFault && (err != nil || len(faults) > 0) {
		t.Fatalf("the error is %v, want one of %v", err, faults)
	}
	return err == nil
}

// become follows a change of membership.
func (m *model) become(list []member) {
	m.list, m.zone, m.want = list, *m.nextZone, nil
	maps.DeleteFunc(m.down, func(name string, _ bool) bool { return find(list, name) < 0 })
}

func (m *model) mark(names []string, down bool) {
	for _, name := range names {
		m.down[name] = down
	}
	m.want = nil
}

func (m *model) namesWhere(suits func(x member) bool) (names []string) {
	for _, x := range m.list {
		if suits(x) {
			names = append(names, x.Name)
		}
	}
	return names
}

// drawNewcomers returns a few members, of which one may be on the list already.
func (m *model) drawNewcomers(t *rapid.T) []member {
	added := rapid.SliceOfN(anyMember, 0, 3).Draw(t, "added")
	free := slices.DeleteFunc(slices.Clone(namePool), func(name string) bool { return find(m.list, name) >= 0 })
	for i := range min(2, len(added), len(free)) {
		added[i].Name = free[i]
	}
	return added
}

func (m *model) Add(t *rapid.T) {
	added := m.drawNewcomers(t)
	list := slices.Concat(m.list, added)
	if accepted(t, lend(added, m.cluster.Add), refusalsOf(list)) {
		m.become(list)
	}
}

func (m *model) AddDown(t *rapid.T) {
	added := m.drawNewcomers(t)
	list := slices.Concat(m.list, added)
	if accepted(t, lend(added, m.cluster.AddDown), refusalsOf(list)) {
		m.become(list)
		m.mark(m.namesWhere(func(x member) bool { return find(added, x.Name) >= 0 }), true)
	}
}

func (m *model) Remove(t *rapid.T) {
	names := anyNames.Draw(t, "removed")
	if accepted(t, lend(names, m.cluster.Remove), refusalsOf(m.list, names...)) {
		m.become(slices.DeleteFunc(slices.Clone(m.list), func(x member) bool { return slices.Contains(names, x.Name) }))
	}
}

func (m *model) Reweight(t *rapid.T) {
	changed := rapid.SliceOfN(anyMember, 0, 2).Draw(t, "reweighted")
	list, faults := slices.Clone(m.list), refusalsOf(changed)
	for _, x := range changed {
		i := find(list, x.Name)
		switch {
		case i < 0:
			faults = append(faults, chash.ErrUnknownNode)
		case x.Weight == 0:
			faults = append(faults, chash.ErrInvalidWeight)
		default:
			list[i].Weight = x.Weight
		}
	}
	if accepted(t, lend(nodesOf(changed), m.cluster.Reweight), faults) {
		m.become(list)
	}
}

func (m *model) Replace(t *rapid.T) {
	list := rapid.OneOf(anyList, rapid.Permutation(m.list), rapid.SliceOfN(anyMember, 0, 4)).Draw(t, "list")
	if accepted(t, lend(list, m.cluster.Replace), refusalsOf(list)) {
		m.become(list)
	}
}

// Poll gives the same nodes new values, by any call that can. The same members stay down.
func (m *model) Poll(t *rapid.T) {
	list := slices.Clone(m.list)
	for i := range list {
		list[i].Value++
	}
	if rapid.Bool().Draw(t, "by Set") {
		m.set(t, list, m.namesWhere(func(x member) bool { return m.down[x.Name] }))
	} else if accepted(t, lend(list, m.cluster.Replace), nil) {
		m.become(list)
	}
}

func (m *model) Set(t *rapid.T) {
	m.set(t, rapid.OneOf(rapid.Just(m.list), anyList).Draw(t, "list"), anyNames.Draw(t, "down"))
}

func (m *model) set(t *rapid.T, list []member, down []string) {
	err := lend(list, func(list ...member) error {
		return lend(down, func(down ...string) error { return m.cluster.Set(list, down...) })
	})
	if accepted(t, err, refusalsOf(list, down...)) {
		m.become(list)
		clear(m.down)
		m.mark(down, true)
	}
}

// Update edits the slice that it is given in place, and may then think better of it.
func (m *model) Update(t *rapid.T) {
	from := rapid.IntRange(0, len(m.list)).Draw(t, "from")
	to := rapid.IntRange(from, min(from+5, len(m.list))).Draw(t, "to")
	added := m.drawNewcomers(t)
	list := slices.Concat(m.list[:from], added, m.list[to:])
	faults, refusal := refusalsOf(list), error(nil)
	if rapid.Bool().Draw(t, "abandoned") {
		refusal = errors.New("abandoned")
		faults = []error{refusal}
	}
	var given, edited []member
	err := m.cluster.Update(func(old []member) ([]member, error) {
		given, edited = old, slices.Replace(old, from, to, added...)
		return edited, refusal
	})
	clear(given)
	clear(edited)
	if accepted(t, err, faults) {
		m.become(list)
	}
}

// Rezone changes what the strategy's function says. A cluster must go by that
// from its next change of membership, even to the same list, and not before.
func (m *model) Rezone(t *rapid.T) {
	*m.nextZone = anyLayout.Draw(t, "zones")
	if rapid.IntRange(0, 3).Draw(t, "polled") < 3 {
		m.Poll(t)
	}
}

func (m *model) MarkDown(t *rapid.T) { m.markDown(t, anyNames.Draw(t, "marked")) }

func (m *model) markDown(t *rapid.T, names []string) {
	if accepted(t, lend(names, m.cluster.MarkDown), refusalsOf(m.list, names...)) {
		m.mark(names, true)
	}
}

func (m *model) MarkUp(t *rapid.T) { m.markUp(t, anyNames.Draw(t, "marked")) }

func (m *model) markUp(t *rapid.T, names []string) {
	if accepted(t, lend(names, m.cluster.MarkUp), refusalsOf(m.list, names...)) {
		m.mark(names, false)
	}
}

// Outage takes many members down at once, and brings the others up.
func (m *model) Outage(t *rapid.T) {
	o, met := anyOutage.Draw(t, "outage"), make(map[string]int)
	isDown := make(map[string]bool)
	for _, x := range m.list {
		zone := m.zone.of(x.Name)
		isDown[x.Name] = o.hits(zone == m.zone.of(namePool[0]), met[zone])
		met[zone]++
	}
	m.markDown(t, m.namesWhere(func(x member) bool { return isDown[x.Name] }))
	m.markUp(t, m.namesWhere(func(x member) bool { return !isDown[x.Name] }))
}
