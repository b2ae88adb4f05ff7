"""The server behind `cosviz serve`. Every kernel imports this package, so it loads nothing itself."""
