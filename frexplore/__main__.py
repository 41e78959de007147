"""Lets `python -m frexplore` stand in for the `frexplore` command."""

from frexplore.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
