package chash

import (
	"reflect"
	"slices"
)

// SameTables reports whether c's locator has every slot or point that fresh has.
func SameTables[V any](c *Cluster[V], fresh Locator) bool { return sameTables(c.load().locator, fresh) }

func sameTables(l, fresh Locator) bool {
	switch l := l.(type) {
	case *taggedLocator:
		return sameTables(l.inner, fresh.(*taggedLocator).inner)
	case *tableLocator:
		return reflect.DeepEqual(l.owners, fresh.(*tableLocator).owners)
	case *ringLocator:
		return slices.Equal(l.Ring.Points(), fresh.(*ringLocator).Ring.Points())
	}
	return true
}

// SwapTable gives c's Table the slots of another, which only a whole build would put right.
func SwapTable[V any](c *Cluster[V], other Locator) {
	c.load().locator.(*tableLocator).owners = other.(*tableLocator).owners
}
