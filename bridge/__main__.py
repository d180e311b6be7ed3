"""`python -m bridge` is the `desbridge` command."""

from bridge.cli.main import main

main()
