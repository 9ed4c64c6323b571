#!/usr/bin/env bash
# Prints the cycles that llvm-mca predicts for one block of MD5 on arm64: for the
# NEON kernel, which hashes 16 keys, and for crypto/md5, which hashes one.
# It needs Debian's llvm-19.
set -euo pipefail
cd "$(dirname "$0")/../core/md5batch"
binary=$(mktemp)
trap 'rm -f "$binary"' EXIT
GOARCH=arm64 go test -c -o "$binary"
for symbol in "$(go list).blockNEON" crypto/md5.block; do
	for cpu in neoverse-n1 apple-m1; do
		# The code is straight, so its branches are left out.
		llvm-objdump-19 -d --no-show-raw-insn --no-leading-addr --disassemble-symbols="$symbol.abi0" "$binary" |
			grep -P '^\s+\t[a-z]' | grep -vP '\t(b|bl|b\.\w+|cbz|ret|udf|adrp)\b' |
			llvm-mca-19 -mtriple=aarch64 -mcpu="$cpu" -iterations=1 |
			awk -v name="${symbol##*/} $cpu" '/^Total Cycles/ { print name, $3 }'
	done
done
