package chashgrpc

import (
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
)

func TestABadConfigIsRefusedWithItsCause(t *testing.T) {
	for config, cause := range map[string]string{
		`{"loadFactr": 1.25}`:                 `unknown field "loadFactr"`,
		`{"loadFactor": 0.5}`:                 "loadFactor is 0.5",
		`{"loadFactor": 0}`:                   "loadFactor is 0",
		`{"loadFactor": "high"}`:              "loadFactor",
		`{"loadFactor": 1e999}`:               "loadFactor",
		`{"loadFactor": 2, "headroom": -1}`:   "headroom is -1",
		`{"loadFactor": 2, "headroom": 0.5}`:  "headroom",
		`{"headroom": 4}`:                     "needs a loadFactor",
		`{"requestHashHeader": "user id"}`:    `"user id" may hold only`,
		`{"requestHashHeader": ":authority"}`: `":authority" may hold only`,
		`{"requestHashHeader": "user-BIN"}`:   "binary header",
		`[]`:                                  "array",
	} {
		_, err := grpc.NewClient("passthrough:///unused",
			grpc.WithTransportCredentials(insecure.NewCredentials()),
			grpc.WithDefaultServiceConfig(`{"loadBalancingConfig": [{"chash": `+config+`}]}`))
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %s", config, err, cause)
		}
	}
}
