package compat

// EnyimPlacement lets a test choose the points.
var EnyimPlacement = enyimPlacement

// The parts of keys that clients hash.
var JedisTag, RubyTag, PHPRedisTag, RoutingKey = jedisTag, rubyTag, phpRedisTag, routingKey
