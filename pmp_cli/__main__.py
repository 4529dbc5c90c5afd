"""`python -m pmp_cli` is the `pmp` command."""

from pmp_cli.cli import main

if __name__ == "__main__":
    main()
