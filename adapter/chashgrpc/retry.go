package chashgrpc

import (
	"context"
	"sync/atomic"

	"google.golang.org/grpc"
)

// RetryElsewhere is a [grpc.UnaryClientInterceptor] that retries nothing itself. When gRPC's retry
// policy repeats a call that a server has answered with an error, the new attempt goes to the next
// ready server in the key's rank. Once all have answered, it starts again with the owner. An attempt
// that got no answer, as after a GOAWAY, does not count against its server.
func RetryElsewhere(ctx context.Context, method string, req, reply any, cc *grpc.ClientConn,
	invoker grpc.UnaryInvoker, opts ...grpc.CallOption,
) error {
	return invoker(context.WithValue(ctx, historyKey{}, new(history)), method, req, reply, cc, opts...)
}

// RetryStreamElsewhere is [RetryElsewhere] as a [grpc.StreamClientInterceptor].
func RetryStreamElsewhere(ctx context.Context, desc *grpc.StreamDesc, cc *grpc.ClientConn, method string,
	streamer grpc.Streamer, opts ...grpc.CallOption,
) (grpc.ClientStream, error) {
	stream, err := streamer(context.WithValue(ctx, historyKey{}, new(history)), desc, cc, method, opts...)
	if err != nil {
		return nil, err
	}
	return forgetfulStream{stream}, nil
}

// A forgetfulStream keeps its history from the calls that are made with its context.
type forgetfulStream struct{ grpc.ClientStream }

func (s forgetfulStream) Context() context.Context {
	return context.WithValue(s.ClientStream.Context(), historyKey{}, nil)
}

type historyKey struct{}

// A history names the members that have answered one call.
type history struct{ answered atomic.Pointer[[]string] }

func (h *history) set(names []string) { h.answered.Store(&names) }

// names returns none for a call without a history.
func (h *history) names() []string {
	if h == nil || h.answered.Load() == nil {
		return nil
	}
	return *h.answered.Load()
}
