version: "2"
linters:
  default: standard
  enable: [errorlint, lll, misspell, revive, unconvert]
  settings:
    errcheck:
      # Only readers are closed through these; every writer's Close is checked.
      exclude-functions: [(io.ReadCloser).Close, (io.Closer).Close]
    lll:
      line-length: 140
    misspell:
      locale: ""
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
