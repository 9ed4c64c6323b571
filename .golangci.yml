version: "2"
linters:
  enable: [copyloopvar, depguard, errorlint, gochecknoinits, gocritic, intrange, lll, nolintlint, predeclared, revive, unconvert, unparam]
  settings:
    depguard: # the layers of docs/development.md; tests may import anything
      rules:
        root:
          list-mode: strict
          files: ["${config-path}/*.go", "!$test"]
          allow: [$gostd, github.com/chash/chash/internal/core]
        core:
          list-mode: strict
          files: ["**/internal/core/**", "!$test"]
          allow:
            - $gostd
            - github.com/chash/chash/internal/core
            - github.com/cespare/xxhash/v2
            - github.com/spaolacci/murmur3
            - golang.org/x/sys/cpu
        reference: # shares no code with what it checks
          list-mode: strict
          files: ["**/internal/reference/**", "!$test"]
          allow: [$gostd, github.com/cespare/xxhash/v2, github.com/spaolacci/murmur3]
        client:
          list-mode: strict
          files: ["**/internal/client/**", "**/compat/*.go", "!$test"]
          allow:
            - $gostd
            - github.com/chash/chash$
            - github.com/chash/chash/internal/client
            - github.com/chash/chash/internal/core
            - github.com/cespare/xxhash/v2
            - github.com/zeebo/xxh3
        input:
          list-mode: strict
          files: ["**/internal/input/**", "!$test"]
          allow:
            - $gostd
            - github.com/chash/chash$
            - github.com/chash/chash/compat
            - github.com/chash/chash/internal/client/setting
            - github.com/chash/chash/internal/core
            - github.com/chash/chash/internal/input
            - go.yaml.in/yaml/v3
        adapters:
          list-mode: strict
          files: ["**/adapter/*.go", "**/adapter/chashhttp/*.go", "!$test"]
          allow: [$gostd, github.com/chash/chash$]
    lll:
      line-length: 120
      tab-width: 4
    staticcheck:
      dot-import-whitelist: &avo
        - github.com/mmcloughlin/avo/build
        - github.com/mmcloughlin/avo/operand
        - github.com/mmcloughlin/avo/reg
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{ allowedPackages: *avo }]
    errcheck:
      exclude-functions:
        # The command's output is buffered, and the error of its Flush is checked.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
