#!/usr/bin/env bash
# Checks that a program outside the checkout can get this module, as committed, by git URL.
# Its Go ignores the replace in go.mod, so the chash that go.mod requires must be an earlier
# commit that has all the adapter needs. To require main as it is now, run this here:
#   go mod edit -require "github.com/chash/chash@$(TZ=UTC git log -1 --abbrev=12 \
#       --date=format-local:%Y%m%d%H%M%S --format=v0.0.0-%cd-%h origin/main)"
set -euo pipefail
cd "$(dirname "$0")"
root=github.com/chash/chash

if [ "$(git rev-parse --is-shallow-repository 2>/dev/null)" != false ]; then
	echo "NOT CHECKED: this checkout has no history, and so lacks the commit that go.mod requires" >&2
	exit
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git init -q --bare -b main "$scratch/chash.git"
git push -q "$scratch/chash.git" HEAD:refs/heads/main
mkdir "$scratch/user"
cp example_test.go "$scratch/user"

# A new module cache can hold no stale chash. The usual one supplies the other modules.
GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
export GOPROXY GOMODCACHE=$scratch/cache GOFLAGS=-modcacherw GOWORK=off
export GOPRIVATE=$root GIT_CONFIG_GLOBAL=$scratch/gitconfig
git config --global url."file://$scratch/chash.git".insteadOf "https://$root"

cd "$scratch/user"
go mod init user
go get "$root/adapter/chashgrpc@main"
go test -mod=mod .
go list -m "$root" "$root/adapter/chashgrpc"
