package interop

import (
	"context"
	"errors"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// startMaster gives the cluster's bus a port that is free, which the usual one need not be.
func startMaster(t *testing.T) string {
	_, bus, _ := net.SplitHostPort(anyPort(t))
	return startRedisWith(t, "--cluster-enabled", "yes", "--cluster-port", bus)
}

func TestRedisClusterSlots(t *testing.T) {
	_, servers := startShards(t, 1, startMaster)
	slotOf := testkit.New(t, compat.RedisCluster{}, testkit.Nodes(16384)) // a master for each slot
	for _, key := range append(keysFor("slots")[:3000], append(oddKeys("slots"), "", "\n{a\n}")...) {
		want, err := servers[0].ClusterKeySlot(t.Context(), key).Result()
		testkit.Must(t, err)
		if got := slotOf.Index(key); got != int(want) {
			t.Errorf("key %q has the slot %d, want %d", key, got, want)
		}
	}
}

func TestRedisClusterAsCreatedAndResharded(t *testing.T) {
	nodes, masters := startShards(t, 5, startMaster)
	createCluster(t, nodes, masters)
	keys := keysFor("cluster")[:3000]
	moved := func(s compat.RedisCluster) (count int) {
		l := testkit.New(t, s, nodes)
		for _, key := range keys {
			switch err := masters[l.Index(key)].Get(t.Context(), key).Err(); {
			case redis.HasErrorPrefix(err, "MOVED"):
				count++
			case !errors.Is(err, redis.Nil):
				t.Fatalf("key %q: %v", key, err)
			}
		}
		return count
	}
	if n := moved(compat.RedisCluster{}); n != 0 {
		t.Errorf("as created, %d keys are asked of the wrong master", n)
	}

	// The slots of a few keys go to the last master, which must hear of it first.
	last := masters[len(masters)-1]
	id, err := last.Do(t.Context(), "CLUSTER", "MYID").Text()
	testkit.Must(t, err)
	for _, key := range keys[:20] {
		slot := last.ClusterKeySlot(t.Context(), key).Val()
		testkit.Must(t, last.Do(t.Context(), "CLUSTER", "SETSLOT", slot, "NODE", id).Err())
		testkit.Must(t, last.Do(t.Context(), "CLUSTER", "BUMPEPOCH").Err())
		for _, master := range masters {
			testkit.Must(t, master.Do(t.Context(), "CLUSTER", "SETSLOT", slot, "NODE", id).Err())
		}
	}
	if n := moved(compat.RedisCluster{Slots: slotMap(t, nodes, last)}); n != 0 {
		t.Errorf("with the slot map, %d keys are asked of the wrong master", n)
	}
	if moved(compat.RedisCluster{}) == 0 {
		t.Error("the ranges as created still hold")
	}
}

func createCluster(t *testing.T, nodes []chash.Node, masters []*redis.Client) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	args := append([]string{"--cluster-yes", "--cluster", "create"}, testkit.Names(nodes)...)
	out, err := exec.CommandContext(ctx, program(t, "redis-cli", "redis-tools"), args...).CombinedOutput()
	if err != nil {
		t.Fatalf("redis-cli: %v\n%s", err, out)
	}
	for _, master := range masters {
		for !strings.Contains(master.ClusterInfo(ctx).Val(), "cluster_state:ok") {
			testkit.Must(t, ctx.Err())
			time.Sleep(50 * time.Millisecond)
		}
	}
}

// slotMap joins the slots that CLUSTER NODES prints for each node, from its ninth field on.
func slotMap(t *testing.T, nodes []chash.Node, asked *redis.Client) string {
	text, err := asked.ClusterNodes(t.Context()).Result()
	testkit.Must(t, err)
	byAddress := make(map[string]string)
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		address, _, _ := strings.Cut(fields[1], "@")
		byAddress[address] = strings.Join(fields[8:], " ")
	}
	var entries []string
	for _, n := range nodes {
		entries = append(entries, byAddress[n.Name])
	}
	return strings.Join(entries, ",")
}
