"""`python -m symdyn` is the `symdyn` command."""

from symdyn.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
