// Package adapter plugs any [chash.Strategy] into two Go clients:
// bradfitz/gomemcache with a [Selector], and redis/go-redis with a [RedisRing].
// It imports neither.
package adapter
