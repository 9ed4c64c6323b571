package chashgrpc

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"google.golang.org/grpc/serviceconfig"

	"github.com/chash/chash"
)

// Light traffic would often leave its owners without any headroom.
const defaultHeadroom = 4

// A config is the policy's part of the service config. Its zero value is the default.
type config struct {
	serviceconfig.LoadBalancingConfig

	header   string  // in lower case
	factor   float64 // 0 if loads are not bounded
	headroom int
}

// parseConfig refuses unknown fields, where gRPC would have them ignored: a
// misspelt header would silently leave every call without a key.
func parseConfig(text []byte) (config, error) {
	var fields struct {
		Header   string   `json:"requestHashHeader"`
		Factor   *float64 `json:"loadFactor"`
		Headroom *int     `json:"headroom"`
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&fields); err != nil {
		return badConfig("%w", err)
	}

	c := config{header: strings.ToLower(fields.Header), headroom: defaultHeadroom}
	if strings.Trim(c.header, "abcdefghijklmnopqrstuvwxyz0123456789-_.") != "" {
		return badConfig("requestHashHeader %q may hold only letters, digits and -_.", fields.Header)
	}
	if strings.HasSuffix(c.header, "-bin") {
		return badConfig("requestHashHeader %q names a binary header", fields.Header)
	}
	if fields.Factor != nil {
		c.factor = *fields.Factor
		if c.factor < 1 {
			return badConfig("loadFactor is %v, and must be at least 1", c.factor)
		}
	}
	if fields.Headroom != nil {
		c.headroom = *fields.Headroom
		if c.headroom < 0 {
			return badConfig("headroom is %d, and must not be negative", c.headroom)
		}
		if c.factor == 0 {
			return badConfig("headroom needs a loadFactor")
		}
	}
	return c, nil
}

func badConfig(format string, args ...any) (config, error) {
	return config{}, fmt.Errorf("%w: %w", chash.ErrInvalidOption, fmt.Errorf(format, args...))
}
