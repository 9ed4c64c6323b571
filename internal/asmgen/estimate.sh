#!/usr/bin/env bash
# Prints the cycles that llvm-mca predicts on arm64 for each NEON kernel: one block of MD5 for 16
# keys, beside crypto/md5's for one, and MultiProbe's search of eight buckets in the cache.
# It needs Debian's llvm-19.
set -euo pipefail
cd "$(dirname "$0")/../core"
binary=$(mktemp)
trap 'rm -f "$binary"' EXIT

# estimate PACKAGE SYMBOL...
estimate() {
	GOARCH=arm64 go test -c -o "$binary" "$1"
	for symbol in "${@:2}"; do
		for cpu in neoverse-n1 apple-m1; do
			# The code is straight, so its branches are left out.
			llvm-objdump-19 -d --no-show-raw-insn --no-leading-addr --disassemble-symbols="$symbol.abi0" "$binary" |
				grep -P '^\s+\t[a-z]' | grep -vP '\t(b|bl|b\.\w+|cbz|ret|udf|adrp)\b' |
				llvm-mca-19 -mtriple=aarch64 -mcpu="$cpu" -iterations=1 |
				awk -v name="${symbol##*/} $cpu" '/^Total Cycles/ { print name, $3 }'
		done
	done
}

estimate ./md5batch "$(go list ./md5batch).blockNEON" crypto/md5.block
estimate ./probe "$(go list ./probe).leastVector"
