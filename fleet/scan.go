package fleet

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"github.com/chash/chash/internal/input/keyfile"
)

// ScanMemcached returns up to limit of the keys on a memcached server, for [Detect].
// It sends only "lru_crawler metadump all", which changes nothing, and hangs up
// once it has enough. The server must be 1.4.31 or later, without TLS or a login.
//
// While the crawler is busy with another request it waits and asks again, so give
// ctx a deadline. With an error, it returns the keys that it had read.
func ScanMemcached(ctx context.Context, server net.Addr, limit int) (keys []string, err error) {
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		wasBusy := err
		keys, err = metadump(ctx, server, limit)
		if err != nil && keys == nil && ctx.Err() != nil && wasBusy != nil {
			err = wasBusy // time ran out as it asked again
		}
		if !errors.Is(err, keyfile.ErrBusy) {
			return keys, err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return keys, fmt.Errorf("%w: %w", err, ctx.Err())
		}
	}
}

func metadump(ctx context.Context, server net.Addr, limit int) (keys []string, err error) {
	conn, err := new(net.Dialer).DialContext(ctx, server.Network(), server.String())
	if err != nil {
		return nil, err
	}
	defer func() { _ = conn.Close() }() // all is read by then
	defer context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now()) })()
	if _, err := io.WriteString(conn, "lru_crawler metadump all\r\n"); err != nil {
		return nil, err
	}
	reply := bufio.NewReader(conn)
	for first := true; len(keys) < limit; first = false {
		text, err := reply.ReadSlice('\n')
		if err != nil {
			return keys, fmt.Errorf("the dump did not end: %w", cmp.Or(ctx.Err(), err))
		}
		line := strings.TrimRight(string(text), "\r\n")
		if line == "END" {
			break
		}
		if line == "OK" && first { // the protocol allows it, and servers leave it out
			continue
		}
		key, err := keyfile.DumpedKey(line)
		if err != nil {
			return keys, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}
