"""`python -m desbridge` is the `desbridge` command."""

from bridge.cli.main import main

main()
