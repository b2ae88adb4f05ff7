"""`python -m cosviz` is the `cosviz` command."""

from cosviz.cli import main

raise SystemExit(main())
