package main

import (
	"github.com/chash/chash"
	"github.com/chash/chash/compat"
)

// In a Redis Cluster an operator moves the slots, so a list of masters does not say what a change moves.

const freshClusters = "without slots, redis-cluster is a cluster as just created, so a change of masters compares " +
	"two fresh clusters; a real add-node and rebalance moves only the new master's share. " +
	"To plan that, give chash plan the new map with -to-set slots="

func isFreshCluster(s chash.Strategy) bool { return s == compat.RedisCluster{} }

// hasSlotMap reports whether s describes one list of masters, and no other.
func hasSlotMap(s chash.Strategy) bool {
	cluster, ok := s.(compat.RedisCluster)
	return ok && cluster.Slots != ""
}

// warnOfFreshClusters is for a plan that adds or removes masters.
func warnOfFreshClusters(c *console, before, after placement) {
	from, _, _ := before.strategy() // each has made a locator
	to, _, _ := after.strategy()
	if (isFreshCluster(from) || hasSlotMap(from)) && isFreshCluster(to) && len(before.nodes) != len(after.nodes) {
		c.warn(after.file + ": " + freshClusters)
	}
}
