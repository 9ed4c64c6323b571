package fleet

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/keyfile"
)

// ScanMemcached returns up to limit of the keys on a memcached server, for [Detect].
// It sends only "version" and "lru_crawler metadump all", which change nothing. The
// server must be 1.4.34 or later, without TLS or a login. An older one is asked for no
// dump, as it would crash. A line of its reply may have up to 4 KiB.
//
// It hangs up once it has enough. Before 1.6.26 a server can crash if that happens just
// as its dump ends, so from those it first reads the rest, up to 16 MiB, and drops it.
//
// While the crawler is busy with another request it waits and asks again, so give
// ctx a deadline. With an error, it returns the keys that it had read.
func ScanMemcached(ctx context.Context, server net.Addr, limit int) (keys []string, err error) {
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		wasBusy := err
		keys, err = metadump(ctx, server, limit)
		timedOut := err != nil && ctx.Err() != nil || os.IsTimeout(err) // a dial may notice before ctx does
		if timedOut && keys == nil && wasBusy != nil {
			err = wasBusy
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

// A release is a version of memcached. 1.6.26 is 1_006_026.
type release int

const (
	survivesHangUp     release = 1_004_034 // in the middle of a dump
	endsDumps          release = 1_005_004 // with END
	survivesLateHangUp release = 1_006_026 // during the last write of a dump
)

const (
	maxReplyLine = 4 << 10
	maxDropped   = 16 << 20
	silence      = 500 * time.Millisecond // after which a dump that has no END is taken to be over
)

func metadump(ctx context.Context, server net.Addr, limit int) (keys []string, err error) {
	conn, err := new(net.Dialer).DialContext(ctx, server.Network(), server.String())
	if err != nil {
		return nil, err
	}
	defer func() { _ = conn.Close() }() // all is read by then
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	m := memcached{conn, bufio.NewReaderSize(conn, maxReplyLine)}

	version, err := m.version(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := io.WriteString(conn, "lru_crawler metadump all\r\n"); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	for first := true; len(keys) < limit; first = false {
		line, err := m.readLine(ctx, version < endsDumps)
		switch {
		case errors.Is(err, errSilent), keyfile.EndsDump(line):
			return keys, nil
		case err != nil:
			return keys, fmt.Errorf("the dump did not end: %w", err)
		case line == "OK" && first:
			continue
		}
		key, err := keyfile.DumpedKey(line)
		if err != nil {
			return keys, err
		}
		keys = append(keys, key)
	}
	if version < survivesLateHangUp {
		m.dropRest(ctx)
	}
	return keys, nil
}

// A memcached is a connection in the text protocol.
type memcached struct {
	conn  net.Conn
	reply *bufio.Reader
}

// version fails unless it is safe to ask the server for a dump.
func (m memcached) version(ctx context.Context) (release, error) {
	if _, err := io.WriteString(m.conn, "version\r\n"); err != nil {
		return 0, cmp.Or(ctx.Err(), err)
	}
	line, err := m.readLine(ctx, false)
	if err != nil {
		return 0, fmt.Errorf(`no answer to "version"; want memcached, without TLS or a login: %w`, err)
	}
	var major, minor, patch uint8
	if _, err := fmt.Sscanf(line, "VERSION %d.%d.%d", &major, &minor, &patch); err != nil {
		return 0, fmt.Errorf(`the answer to "version" is %.80q; want memcached, without a proxy or a login`, line)
	}
	version := release(major)*1_000_000 + release(minor)*1000 + release(patch)
	if version < survivesHangUp {
		return 0, fmt.Errorf("memcached %d.%d.%d is too old: before 1.4.34 it has no dump, or one that can crash it; "+
			"upgrade it, or take pairs of a key and its server from a client", major, minor, patch)
	}
	return version, nil
}

var errSilent = errors.New("the server has fallen silent")

// readLine returns errSilent if untilSilent is set, and no line begins in time.
func (m memcached) readLine(ctx context.Context, untilSilent bool) (string, error) {
	if untilSilent && m.reply.Buffered() == 0 {
		_ = m.conn.SetReadDeadline(time.Now().Add(silence)) // if it fails, so does the read
		_, err := m.reply.Peek(1)
		_ = m.conn.SetReadDeadline(time.Time{})
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return "", errSilent
		}
	}
	text, err := m.reply.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		return "", fmt.Errorf("%w: a line has more than %d bytes", chash.ErrTooLarge, maxReplyLine)
	}
	if err != nil {
		return "", cmp.Or(ctx.Err(), err)
	}
	return strings.TrimRight(string(text), "\r\n"), nil
}

// dropRest lets the server finish its dump, if that is not far off.
func (m memcached) dropRest(ctx context.Context) {
	for dropped := 0; dropped < maxDropped; {
		line, err := m.readLine(ctx, true)
		if err != nil || keyfile.EndsDump(line) {
			return
		}
		dropped += len(line) + 1
	}
}
