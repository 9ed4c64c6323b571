package config

// The words of HAProxy 2.6 to 3.4 that need no following, and then those of older releases.
// By its manual they do not choose a server, or do so only once one has failed or a
// request names its own. Some can change the key, which haproxy_rewrite.go looks for.

var haproxySections = wordSet(`acme backend cache crt-store defaults fcgi-app frontend global healthcheck
	http-errors listen log-forward log-profile mailers namespace_list peers program resolvers ring traces userlist`)

var harmlessKeywords = wordSet(`.diag .notice .warning acl backlog bind bind-process capture clitcpka-cnt
	clitcpka-idle clitcpka-intvl compression crt declare description dynamic-cookie-key email-alert
	error-log-format errorfile errorfiles errorloc errorloc302 errorloc303 external-check force-persist fullconn
	guid http-after-response http-check http-error http-response http-reuse http-send-name-header id
	ignore-persist log log-format log-format-sd log-steps log-tag max-keep-alive-queue max-session-srv-conns
	maxconn monitor monitor-uri quic-initial rate-limit redirect retries retry-on server-state-file-name source
	srvtcpka-cnt srvtcpka-idle srvtcpka-intvl ssl-f-use stats stick-table tcp-check tcp-response timeout
	unique-id-format unique-id-header use-fcgi-app
	block clitimeout contimeout grace monitor-net redisp redispatch reqadd reqallow reqdel reqdeny reqiallow
	reqidel reqideny reqipass reqirep reqitarpit reqpass reqrep reqtarpit rspadd rspdel rspdeny rspidel rspideny
	rspirep rsprep srvtimeout`)

// After "option". With a hash, prefer-last-server is not consulted.
var harmlessOptions = wordSet(`abortonclose accept-invalid-http-request accept-invalid-http-response
	accept-unsafe-violations-in-http-request accept-unsafe-violations-in-http-response checkcache clitcpka
	contstats disable-h2-upgrade dontlog-normal dontlognull external-check forwarded forwardfor
	h1-case-adjust-bogus-client h1-case-adjust-bogus-server http-buffer-request http-drop-request-trailers
	http-drop-response-trailers http-ignore-probes http-keep-alive http-no-delay http-pretend-keepalive
	http-restrict-req-hdr-names http-server-close http-use-proxy-header httpchk httpclose httplog httpslog
	idle-close-on-response independent-streams ldap-check log-health-checks log-separate-errors logasap
	mysql-check nolinger originalto persist pgsql-check prefer-last-server redis-check redispatch smtpchk
	socket-stats splice-auto splice-request splice-response spop-check srvtcpka ssl-hello-chk tcp-check
	tcp-smart-accept tcp-smart-connect tcpka tcplog use-small-buffers
	forceclose http-tunnel http-use-htx independant-streams`)

// After "filter".
var harmlessFilters = wordSet(`bwlim-in bwlim-out cache compression fcgi-app trace`)

// After "http-request" or "tcp-request" and its stage.
var harmlessActions = wordSet(`accept add-acl allow auth cache-use capture del-acl del-map deny disable-l7-retry
	do-log do-resolve early-hint expect-netscaler-cip expect-proxy pause redirect reject return sc-add-gpc
	sc-inc-gpc sc-inc-gpc0 sc-inc-gpc1 sc-set-gpt sc-set-gpt0 send-spoe-group set-bandwidth-limit set-bc-mark
	set-bc-tos set-dst set-dst-port set-fc-mark set-fc-tos set-log-level set-map set-mark set-method set-nice
	set-priority-class set-priority-offset set-retries set-src set-src-port set-timeout set-tos set-var
	set-var-fmt silent-drop strict-mode switch-mode tarpit track-sc track-sc0 track-sc1 track-sc2 unset-var
	use-service wait-for-body wait-for-handshake`)

// On a server's line. Each may also begin with "no-".
var harmlessFlags = wordSet(`allow-0rtt check check-reuse-pool check-send-proxy check-sni-auto check-ssl
	check-via-socks4 force-sslv3 force-tlsv10 force-tlsv11 force-tlsv12 force-tlsv13 non-stick renegotiate
	send-proxy send-proxy-v2 send-proxy-v2-ssl send-proxy-v2-ssl-cn sni-auto ssl ssl-reuse sslv3 stick
	strict-maxconn tfo tls-tickets tlsv10 tlsv11 tlsv12 tlsv13`)

// On a server's line, each with one value.
var harmlessSettings = wordSet(`addr agent-addr agent-inter agent-port agent-send alpn ca-file check-alpn
	check-pool-conn-name check-proto check-sni ciphers ciphersuites client-sigalgs cookie crl-file crt curves
	downinter error-limit fall fastinter healthcheck idle-ping init-addr init-state inter interface log-bufsize
	log-proto max-reuse maxconn minconn namespace npn observe on-error on-marked-down on-marked-up pool-conn-name
	pool-low-conn pool-max-conn pool-purge-delay port proto proxy-v2-options redir resolve-net resolve-opts
	resolve-prefer resolvers rise set-proxy-v2-tlv-fmt sigalgs slowstart sni socks4 source ssl-max-ver
	ssl-min-ver tcp-md5sig tcp-ut usesrc verify verifyhost ws`)
