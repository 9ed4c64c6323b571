package config_test

// Each example is a text and its summary, in which "!" marks a server that is down and "?" a warning.
var allExamples = []map[string]string{twemproxyExamples, nginxExamples, haproxyExamples}

const (
	twemproxy = "p:\n  listen: l:1\n  auto_eject_hosts: true\n"
	haproxy   = "defaults\n balance hdr(Host)\n hash-type consistent\nbackend b\n"
	ring      = "b map[hash-type:consistent] "
)

var twemproxyExamples = map[string]string{
	twemproxy + "  hash: md5\n  hash_tag: '{}'\n  servers:\n  - a:1:2 x\n  - /s:3\nq:": "" +
		"p map[hash:md5 hash_tag:{}] x*2 /s*3",
	"d: &d {hash: md5, distribution: modula}\np: {<<: *d, hash: crc32, servers: [a:1:1]}": "" +
		"p map[distribution:modula hash:crc32] a:1*1",
	twemproxy + "  servers: [a:11211:1, 'b:1:1 c:11211', /s:1]": "p map[aliases:true] a*1 c:11211*1 /s:*1",
	twemproxy + "  distribution: random\n  servers: [a:1:1]":    "f:4: twemproxy setting distribution",
	twemproxy + "  hash_tag: {}\n  servers: [a:1:1]":            "f:4: want text for hash_tag",
	twemproxy + "  hash_tag: x\n  servers: [a:1:1]":             `f:4: twemproxy's hash_tag is "x"`,
	twemproxy + "  hash: ${HASH}\n  servers: [a:1:1]":           `f:4: "${HASH}" holds a variable`,
	twemproxy + "  servers:\n  - a:1":                           "f:5: want twemproxy's",
	twemproxy + "  servers:\n  - a:1:0":                         `f:5: the weight "0"`,
	twemproxy + "  servers:\n  - ${A}:1:1":                      `f:5: "${A}:1:1" holds a variable`,
	twemproxy + "  servers:\n  - ${A}:1:1 a\n  - b:1:1 $B":      `p map[] a*1 $B*1 ?6"$B"`,
	twemproxy + "  servers:\n  - a:1:1 x\n  - b:1:1 x":          `f:6: chash: duplicate node name: "x" is on line 5`,
	twemproxy + "  servers:\n  - a:1:1 x\u200b":                 "p map[] x\u200b*1 ?5\"x\\u200b\"",
	twemproxy + "  servers: [a:1:1]\n  servers: [b:1:1]":        `f:5: "servers" is set twice`,
	twemproxy + "  servers: [a:1:1]\nhash: md5":                 `f:5: want a pool under "hash"`,
	twemproxy + "  servers: [a:1:1]\n---\nq: {}":                "f:5: a second YAML document",
	twemproxy + "  distrbution: modula\n  servers: [a:1:1]":     `p map[] a:1*1 ?4"distrbution"`,
	twemproxy + "  servers: a:1:1":                              "f:4: want a list",
	twemproxy + "  servers:":                                    "f: chash: no nodes that are up",
	twemproxy + "  servers: [":                                  "f: yaml: line",
	"p: &p {<<: *p, listen: x, servers: [a:1:1]}\n---":          "p map[] a:1*1",

	"a:1\nb:2": "f: found no twemproxy pool",
	twemproxy + "  servers: [a:1:1]\n  hash: [md5]":                               "f:5: want text for hash",
	twemproxy + "  servers: [a:1:1]\nq: {distribution: ketama, servers: [b:1:1]}": "f has the pools p, q",
	"- listen: l\n  servers: [a:1:1]":                                             "f: found no twemproxy pool",
	"# listen: l\n# servers: [a:1:1]":                                             "f: found no twemproxy pool",
	twemproxy + "  servers:\n  - ${A} a":                                          `f:5: "${A} a" holds a variable`,
}

var nginxExamples = map[string]string{
	"include x;\nhttp { upstream u { # }\n server a backup; server 'b' weight=2\n down; server c; hash ${k}x; } }": "" +
		"u map[hash:$key] b*2! c*1",
	"upstream\nu\n{ zone hash 64k; hash \"$a $b\"; server a max_fails=2 max_conns=0; keepalive 8; }": "" +
		"u map[hash:$key] a*1",
	"upstream u { hash $k; server a; server b; server a; }":           "u map[hash:$key] a*1 b*1 a 2*1",
	"upstream u { hash $k consistent; server a; server a weight=2; }": "u map[hash:$key consistent] a*2",
	"upstream u { hash $k consistent; server a down; server a; }":     "u map[hash:$key consistent] a*1",
	"upstream u { hash $k consistent; hash $j; server a; }":           "u map[hash:$key] a*1",
	"upstream u { random two least_conn; hash $k; server a; }":        "u map[hash:$key] a*1",
	"upstream u { hash $k; server a weight=99 down; server b; }":      "u map[hash:$key] a*99! b*1",
	"upstream u { hash $binary_remote_addr; server a; }":              `u map[hash:$key] a*1 ?1"$binary_remote_addr"`,
	"upstream u { hash $k; server a max_conns=9;\nntlm; }":            `u map[hash:$key] a*1 ?1"max_conns" ?2"ntlm"`,
	"upstream u { hash $k; server a;\nsever b;\n$MORE; }":             `u map[hash:$key] a*1 ?2"sever" ?3"$MORE"`,
	"upstream u { hash $k; server $A; }":                              `u map[hash:$key] $A*1 ?1"$A"`,
	"upstream u { hash $k; server a $ROLE; }":                         `f:1: "$ROLE" holds a variable`,
	"upstream u { hash $k;\nserver {{ a }}; }":                        `f:2: "{{ a }}; }" holds a variable`,
	"upstream u {\nhash $k;\ninclude more.conf; }":                    `f:3: cannot follow "include"`,
	"upstream u { hash $k;\nleast_conn; server a; }":                  `f:2: cannot follow "least_conn"`,
	"upstream u { hash $k; sticky cookie c; server a; }":              `f:1: cannot follow "sticky"`,
	"upstream u { ip_hash; server a; }":                               `f:1: cannot follow "ip_hash"`,
	"upstream u { random; server a; server b backup; hash $k; }":      `u map[hash:$key] a*1 ?1"backup"`,
	"a.conf: |\n upstream u { hash $k; server a; }\n upstream v { hash $k; server b; }": "" +
		"f has the pools u, v",
	"upstream u { server a; }":                                `f:1: cannot follow "upstream u"`,
	"upstream u { hash $k; server a down; server b backup; }": `f:1: cannot follow "upstream u": only backups`,
	"upstream u { hash $k; server a resolve; }":               `f:1: cannot follow "resolve"`,
	"upstream u { hash $k consitent; server a; }":             `f:1: want "consistent"`,
	"upstream u { hash $k; server a\nserver b; }":             `f:1: "server" is no parameter`,
	"upstream u { hash $k; resolver r\nserver a; server b; }": `f:1: "resolver" has too many`,
	"upstream u { least_conn\nserver a; hash $k; server b; }": `f:1: "least_conn" has too many`,
	"upstream u { hash $k; server a }":                        `f:1: "server" lacks its semicolon`,
	"upstream u { hash $k; server a;":                         "f:1: the upstream",

	"upstream u { hash $k; server a drain; server b; }":           "u map[hash:$key] a*1! b*1",
	"upstream u { hash $k consistent; server a; server a down; }": "u map[hash:$key consistent] a*1",
	"upstream u { ip_hash; server a; server b backup; hash $k; }": `u map[hash:$key] a*1 ?1"backup"`,
	`upstream u { hash "$k\"; server b"; server a; }`:             "u map[hash:$key] a*1",
	`upstream u { hash $k\;x; server a; }`:                        "u map[hash:$key] a*1",
	"upstream u { hash $k; server a down; }":                      "f: chash: no nodes that are up",
	"upstream u { hash $k; server; }":                             "f:1: want a server's address",
	"upstream u { hash $k; server ''; }":                          "f:1: a server's name or address is empty",
	"upstream u { hash $k; server \xff; }":                        "f:1: chash: invalid node name",
	"upstream u { hash $k; server a service=http; }":              `f:1: cannot follow "service"`,
	"upstream u { hash $k; server a; state s; }":                  `f:1: cannot follow "state"`,
	"upstream u { hash $k; server a; balancer_by_lua_file f; }":   `f:1: cannot follow "balancer_by_lua_file": only`,
	"upstream u { hash $k; server a;\nupstream { server b; } }":   `f:2: cannot follow "upstream": it is a block`,
	"upstream u { hash $k; server a;\n{% if x %} }":               `f:2: "{% if x %} }" holds a variable`,

	// An include may hold the hash. What follows an upstream is no part of it.
	"upstream u { hash $k; server a; } upstream v { include v.conf; }":      "f has the pools u, v",
	"upstream u { hash $k; server a; } upstream v { server b; } include x;": "u map[hash:$key] a*1",
	"upstream v; upstream u { hash $k; server a; } least_conn; upstream w { server b; }": "" +
		"u map[hash:$key] a*1",

	// Nor does it get in the way.
	"upstream u { hash $k; server a; } upstream v; hash $j;":         "u map[hash:$key] a*1",
	"upstream u { hash $k; server a; } map upstream $v { }":          "u map[hash:$key] a*1",
	"upstream u { hash $k; server a; } log_format f '|' upstream x;": "u map[hash:$key] a*1",
	`upstream u { hash $k; server a; } if ("$a|$b" = c) { }`:         "u map[hash:$key] a*1",
	`upstream u { hash $k; server a; } x\`:                           "u map[hash:$key] a*1",

	// nginx tries 21 picks. (5/7)^21 is below a thousandth, and (3/4)^21 above.
	"upstream u { hash $k; server a weight=5 down; server b; server c; }": "u map[hash:$key] a*5! b*1 c*1",
	"upstream u { hash $k; server a weight=6 down; server b; server c; }": `u map[hash:$key] a*6! b*1 c*1 ?1"u"`,
}

var haproxyExamples = map[string]string{
	haproxy + " default-server weight 3\n server a x disabled\n server b x id 9 cookie backup\n" +
		" server c x weight 0": ring + "a*3! b#9*3 c*1!",
	haproxy + " hash-type map-based crc32\n server a x backup\n server b x id 9 # weight 2\n" +
		"frontend f\n server c x": "b map[hash-type:map-based crc32] b*1",
	haproxy + " default-server hash-key addr\n server a 10.0.0.1\n server b ::1:80": "" +
		"b map[hash-key:addr hash-type:consistent] 10.0.0.1:0#1*1 [::1]:80#2*1",
	"defaults d\n balance uri\ndefaults\nlisten b from d\n server a x": "b map[] a*1",
	"defaults d\n balance uri\ndefaults\nlisten b\n server a x":        `f:4: cannot follow "b"`,
	"listen b from d\n balance uri\n server a x":                       `f:1: cannot follow "from d"`,
	"defaults\n balance uri\n server a x\nbackend b":                   "f:3: a server cannot be among the defaults",
	haproxy + " server a x\n server a y id 7":                          ring + "a*1 a 1#7*1",
	haproxy + ` server a x agent-send "# backup" we'igh't\ 2`:          ring + `a*1 ?5"weight 2"`,
	haproxy + " server a x sni \"s backup":                             "f:5: a quote is not closed",
	haproxy + " server a\x1b x":                                        "f:5: chash: invalid node name",
	haproxy + " server a x\n server b x hash-key id32":                 `f:6: cannot follow "hash-key"`,
	haproxy + " server-template a 3 x":                                 `f:5: cannot follow "server-template"`,

	haproxy + " server a":                                 "f:5: want a server's name and address",
	haproxy + " server a x weight -1 id 2":                `f:5: the weight "-1"`,
	haproxy + " server a x weight two":                    `f:5: the weight "two"`,
	haproxy + " no opton redispatch\n server a x":         ring + `a*1 ?5"no opton redispatch"`,
	haproxy + " no opton allbackups\n server a x":         ring + `a*1 ?5"no opton allbackups"`,
	"defaults d\n balance uri\nbackend from\n server a x": "from map[] a*1",
	".if X\nbackend b\n balance uri\n server a x\n.endif": `f:4: cannot follow ".if"`,
	haproxy + ` server 'a\' x weight 2`:                   ring + `a\*2`,
	haproxy + ` server a\b x agent-send "it's" weight 2`:  ring + `a\b*2`,

	// A guid stands for its server, whatever the name and id are.
	haproxy + " default-server hash-key guid\n server a x guid g1 id 7\n server b x guid g2 weight 2": "" +
		"b map[hash-key:guid hash-type:consistent] g1*1 g2*2",
	haproxy + " default-server hash-key guid\n server a x guid g1\n server b x": `f:7: cannot follow "hash-key guid"`,
	haproxy + " server a x guid g1":                                             ring + "a*1",
	haproxy + " server a x hash-key guid guid g1\n server b\x1b x":              "f:6: chash: invalid node name",

	// Ways to balance.
	haproxy + " balance roundrobin\n server a x":                           `f:5: cannot follow "balance roundrobin"`,
	haproxy + " balance url\n server a x":                                  `f:5: cannot follow "balance url": want`,
	haproxy + " balance hash src\n server a x":                             `f:5: cannot follow "balance hash src"`,
	haproxy + " balance hash path,crc32\n server a x":                      `f:5: cannot follow "balance hash path,`,
	haproxy + " balance hash req.hdr(a,1),lower\n server a x":              ring + `a*1 ?5"lower"`,
	haproxy + " balance uri dept\n server a x":                             ring + `a*1 ?5"dept"`,
	haproxy + " balance uri depth 0\n server a x":                          `f:5: the depth "0"`,
	haproxy + " balance url_param a check_post 64\n server a x":            ring + "a*1",
	haproxy + " hash-balance-factor 150\n server a x":                      `f:5: cannot follow "hash-balance-factor"`,
	haproxy + " hash-balance-factor 150\n hash-type map-based\nserver a x": "b map[hash-type:map-based] a*1",

	haproxy + " balance source\n server a x":                  `f:5: cannot follow "balance source": it hashes`,
	haproxy + " balance random(2)\n server a x":               `f:5: cannot follow "balance random(2)": it does`,
	haproxy + " balance url_param\n server a x":               `f:5: cannot follow "balance url_param": want`,
	haproxy + " balance hdr()\n server a x":                   `f:5: cannot follow "balance hdr()": want`,
	haproxy + " balance hrd(a)\n server a x":                  `f:5: cannot follow "balance hrd(a)": want`,
	haproxy + " balance uri len 0 depth 1\n server a x":       `f:5: the len "0"`,
	haproxy + " balance url_param a b\n server a x":           ring + `a*1 ?5"b"`,
	haproxy + " balance hdr(a) b\n server a x":                ring + `a*1 ?5"b"`,
	haproxy + " mode tcp\n balance rdp-cookie b\n server a x": ring + `a*1 ?6"b"`,

	// Words without effect, and those that get a warning.
	haproxy + " mode http\n option redispatch\n no option httpclose\n no log\n timeout server 1s\n" +
		" filter compression\n tcp-request inspect-delay 1s\n tcp-request content set-var(txn.a) src\n" +
		" http-request set-header X 1\n http-request set-path /\n hash-preserve-affinity always\n" +
		" default_backend c\n server a x check no-ssl inter 1s source y usesrc z maxqueue 0": ring + "a*1",
	haproxy + " hash_type x\n option new\n server a x wieght": ring + `a*1 ?5"hash_type" ?6"option new" ?7"wieght"`,
	haproxy + " server a x agent-check\n server b x agent-check maxqueue 1": "" +
		ring + `a*1 b*1 ?5"agent-check" ?6"maxqueue"`,
	haproxy + " http-request lua.f\n http-request set-header host h\n server a x": "" +
		ring + `a*1 ?5"http-request lua.f" ?6"http-request set-header"`,
	haproxy + " http-request set-query q\n http-request set-path /\n balance uri\n server a x": "" +
		ring + `a*1 ?6"http-request set-path"`,
	haproxy + " mode tcp\n server a x":                               ring + `a*1 ?5"mode tcp"`,
	haproxy + " disabled\n filter spoe\n server a x":                 ring + `a*1 ?6"filter spoe" ?5"disabled"`,
	haproxy + " disabled\n enabled\n server a x":                     ring + "a*1",
	"listen b\n balance uri\n use_backend c if TRUE\n server a x":    `b map[] a*1 ?3"use_backend"`,
	"defaults\n stick on src\n" + haproxy + "server a x\nring r\n y": ring + "a*1",

	haproxy + " tcp-request content lua.f\n server a x no-agent-check":   ring + `a*1 ?5"tcp-request lua.f"`,
	haproxy + " option transparent\n server a x":                         ring + `a*1 ?5"transparent"`,
	haproxy + " option transparent\n no option transparent\n server a x": ring + "a*1",

	// Variables.
	haproxy + ` server a "${A}:80" inter "$I"`:             ring + "a*1",
	haproxy + ` server a "${A[*]}"`:                        ring + `a*1 ?5"${A[*]}"`,
	haproxy + ` server a "${A}:80" hash-key addr`:          `f:5: "${A}:80" holds a variable`,
	haproxy + ` server a x hash-key guid guid "$G"`:        `f:5: "$G" holds a variable`,
	haproxy + " server a x weight ${W}":                    `f:5: the weight "${W}" holds a variable`,
	haproxy + " hash-type \"$T\"\n server a x":             `f:5: "$T" holds a variable`,
	haproxy + " balance uri len \"$L\"\n server a x":       `f:5: the len "$L" holds a variable`,
	haproxy + " balance hdr(\"$HEADER\")\n server a \"x\"": ring + "a*1",

	haproxy + " balance hash \"$E\"\n server a x":                  `f:5: "$E" holds a variable`,
	haproxy + " balance hash hdr(\"$H\")\n server a$ x":            ring + "a$*1",
	haproxy + " server a x$ hash-key id\n server b <x> weight '$'": `f:6: the weight "$" is not a whole number`,

	// Conditions.
	haproxy + ".if defined(X)\n server a x\n.endif":                     `f:6: cannot follow ".if"`,
	haproxy + ".if X\n default-server backup\n.endif\n server a x":      `f:6: cannot follow ".if"`,
	haproxy + ".if X\n default-server check\n.else\n.endif\nserver a x": ring + "a*1",
	haproxy + ".if X\n balance first\n.endif\n balance uri\nserver a x": ring + "a*1",
	haproxy + "server a x\n.if X\nlisten s\n.endif\n server b x":        "f has the pools b, s",
	haproxy + "server a x\n.if X\nring s\n.endif\n server b x":          `f:9: cannot follow ".if"`,
	haproxy + "server a x\n.if X\nring s\n.else\n server b x\n.endif":   `f:9: cannot follow ".if"`,
	haproxy + "server a x\n.if X\nring s\n server b x\n.endif":          ring + "a*1",

	"defaults\n balance first\n.if X\ndefaults\n.endif\nbackend b\n balance uri\n server a x": "" +
		"b map[] a*1",

	haproxy + "server a x\n.if X\n balance uri\n.endif":                 `f:7: cannot follow ".if"`,
	haproxy + "server a x\n.if X\n hash-type map-based\n.endif":         `f:7: cannot follow ".if"`,
	haproxy + "server a x\n.if X\n hash-balance-factor 0\n.endif":       `f:7: cannot follow ".if"`,
	haproxy + "server a x\n disabled\n.if X\n enabled\n.endif":          ring + `a*1 ?8"disabled"`,
	haproxy + "server a x\n.if X\nring s\n.elif Y\n server b x\n.endif": `f:9: cannot follow ".if"`,
	haproxy + ".else\n.endif\n server a x":                              ring + `a*1 ?5".else" ?6".endif"`,

	haproxy + "server a x backup\n.if X\n option allbackups\n.endif":                      ring + "a*1",
	haproxy + "server a x backup\n.if X\n option allbackups\n.endif\n server b x backup":  `f:7: cannot follow ".if"`,
	"backend a\n cookie c\n.if X\ndefaults\n.endif\nbackend b\n balance uri\n server a x": "b map[] a*1",

	// A pool that may hash is one to choose from.
	haproxy + "server a x\nbackend c\n.if X\n balance first\n.endif\n server a x":           "f has the pools b, c",
	haproxy + "server a x\nbackend c from absent\n server a x":                              "f has the pools b, c",
	haproxy + "server a x\n.if X\ndefaults\n.endif\nbackend c\n server a x":                 "f has the pools b, c",
	haproxy + "server a x\ndefaults\nbackend c\n.if X\n balance first\n.endif\n server a x": ring + "a*1",

	// Tracks and backups.
	haproxy + " server a x track c/a\n server b x track c/b\n server c x track a\n" +
		"backend c\n balance first\n default-server disabled\n server a x\n server b x enabled": ring + "a*1! b*1 c*1!",
	haproxy + " server a x track c/a\nbackend c\n balance first\n.if X\n server a x disabled\n.endif": "" +
		ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track c/a\nbackend c\n balance first\n.if X\n default-server disabled\n.endif\n" +
		" server a x": ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track c/a\nring r\n.if X\ndefaults\n.endif\n default-server disabled\n" +
		"backend c\n balance first\n server a x": ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track c/a\nbackend c\n disabled\n balance first\n server a x": "" +
		ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track c/a":                           ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track b\n server b x track a":        ring + `a*1 b*1 ?5"track b" ?6"track a"`,
	haproxy + " server a x track b\n server b x \"$X\"":         ring + `a*1 b*1 ?6"$X" ?5"track b"`,
	haproxy + " server a x backup\n server b x backup":          ring + "a*1 b*1!",
	haproxy + " server a x backup weight 0\n server b x backup": ring + "a*1! b*1",
	haproxy + " hash-type map-based\n server a x backup weight 2\n server b x backup weight 7": "" +
		`f:6: cannot follow "b": only backups`,
	haproxy + " server a x backup weight 2\n server b x backup weight 7":       ring + "a*2 b*7!",
	haproxy + " server a x disabled\n server b x backup disabled":              "f: chash: no nodes that are up",
	haproxy + " server a x disabled track b\n server b x":                      ring + "a*1! b*1",
	haproxy + " server a x track b\n server b x disabled track c\n server c x": ring + "a*1! b*1! c*1",
	haproxy + " server a x track b\n server b x track c\n server c x disabled\n server d x track b\n server e x": "" +
		ring + "a*1! b*1! c*1! d*1! e*1",
	haproxy + " server a x track c/a\nbackend c\n balance first\n server a x weight $W disabled": "" +
		ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track c/a\nbackend c\n balance first\n server a x \"$X\" new track b\n server b x": "" +
		ring + `a*1 ?5"track c/a"`,
	haproxy + " server a x track c/a\n server b x\nbackend c\n balance first\n server a x disabled\n" +
		" use-server a if TRUE\n server z": ring + "a*1! b*1",
	haproxy + " server a x track b\n server b x\npeers p\n server b x disabled": ring + "a*1 b*1",
	haproxy + " option allbackups\n server a x disabled\n server b x backup\n server c x backup": "" +
		ring + "a*1! b*1 c*1",

	// Backups take over once no other server can get a key, for whatever reason.
	haproxy + " server a x weight 0\n server b x backup":                       ring + "a*1! b*1",
	haproxy + " server a x weight 0\n server b x disabled\n server c x backup": ring + "a*1! b*1! c*1",
	haproxy + " server a x track b\n server b x disabled\n server c x backup":  ring + "a*1! b*1! c*1",
	haproxy + " server a x weight 0\n server b x\n server c x backup":          ring + "a*1! b*1 c*1!",
}
