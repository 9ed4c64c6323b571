package chashhttp

import (
	"cmp"
	"fmt"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"

	"github.com/chash/chash"
)

func checkURL(m chash.Member[*url.URL]) error {
	switch u := m.Value; {
	case u == nil || u.Scheme == "" || u.Host == "":
		return fmt.Errorf("%w: member %q needs a URL with a scheme and a host", chash.ErrInvalidOption, m.Name)
	case u.User != nil:
		return fmt.Errorf("%w: the URL of member %q has a user, which would not be sent: set a header instead",
			chash.ErrInvalidOption, m.Name)
	}
	return nil
}

// under returns what u becomes under a member's URL.
func under(member *url.URL, u url.URL) (*url.URL, error) {
	if u.Opaque != "" { // net/http would send it in place of the host and the path
		u.Scheme = member.Scheme
		plain, err := url.ParseRequestURI(u.RequestURI())
		if err != nil || plain.Opaque != "" {
			return nil, fmt.Errorf("%w: the opaque URL %q holds no path", chash.ErrInvalidOption, u.Opaque)
		}
		u = *plain
	}
	if basePath(member) != "" && climbs(u.EscapedPath()) {
		return nil, fmt.Errorf("%w: the path %q leaves the member's base path", chash.ErrInvalidOption, u.EscapedPath())
	}
	(&httputil.ProxyRequest{Out: &http.Request{URL: &u}}).SetURL(member)
	return &u, nil
}

func basePath(member *url.URL) string { return strings.TrimSuffix(member.EscapedPath(), "/") }

// loosely reads a decoded segment as a lax server might, or one behind a proxy that has decoded it
// too: it decodes again, takes \ for /, and ends a name at ; or at the start of a query or fragment.
var loosely = strings.NewReplacer("%2e", ".", "%2f", "/", "%5c", "/", `\`, "/", "%3b", ";", "?", ";", "#", ";")

// climbs reports whether some server would take an escaped path above its root. As servers
// differ, a segment may count for several steps up, but for only one down.
func climbs(path string) bool {
	depth := 0
	for segment := range strings.SplitSeq(path, "/") {
		segment, _ = url.PathUnescape(segment)
		down := 0
		for part := range strings.SplitSeq(loosely.Replace(strings.ToLower(segment)), "/") {
			switch name, _, _ := strings.Cut(part, ";"); name {
			case "", ".":
			case "..":
				depth--
			default:
				down = 1
			}
		}
		if depth < 0 {
			return true
		}
		depth += down
	}
	return false
}

// relocate takes the member's base path and query off a Location that names the member or
// the caller's host, since a request for that location will have them put on again.
func relocate(header http.Header, member *url.URL, host string) {
	base := basePath(member)
	if base == "" && member.RawQuery == "" {
		return
	}
	u, err := url.Parse(header.Get("Location"))
	if err != nil || u.Host == "" && u.Path == "" {
		return
	}
	rest, ok := strings.CutPrefix(u.EscapedPath(), base)
	rest = cmp.Or(rest, "/")
	if !ok || rest[0] != '/' || strings.HasPrefix(rest, "//") { // two slashes would begin a host
		return
	}

	scheme, asked := cmp.Or(u.Scheme, member.Scheme), &url.URL{Host: host}
	hasNameOf := func(v *url.URL) bool { return strings.EqualFold(u.Hostname(), v.Hostname()) }
	switch port := portOf(u, scheme); {
	case u.Host == "", hasNameOf(asked) && port == portOf(asked, scheme):
	case port == portOf(member, member.Scheme) && (hasNameOf(member) || hasNameOf(asked)): // nginx mixes the two
		u.Scheme, u.Host = "", ""
	default:
		return
	}
	u.RawPath = rest
	u.Path, _ = url.PathUnescape(u.RawPath)
	if query, ok := strings.CutPrefix(u.RawQuery+"&", member.RawQuery+"&"); ok && member.RawQuery != "" {
		u.RawQuery = strings.TrimSuffix(query, "&")
	}
	header.Set("Location", u.String())
}

func portOf(u *url.URL, scheme string) string {
	if scheme == "https" {
		return cmp.Or(u.Port(), "443")
	}
	return cmp.Or(u.Port(), "80")
}
