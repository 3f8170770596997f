version: "2"

linters:
  # The standard set is errcheck, govet, ineffassign, staticcheck and unused.
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - nolintlint
    - unconvert
  disable:
    - govet # .ci/run runs go vet itself, for each platform and tag
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      checks:
        - all
        - -QF* # optional rewrites
        - -ST1003 # names follow the formulas' symbols
        - -ST1005 # a message may start with a symbol, such as L
        - -ST1020 # these three prescribe a comment's first word
        - -ST1021
        - -ST1022
  exclusions:
    presets:
      - std-error-handling # unchecked Close, Flush, Print and os.Remove

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
