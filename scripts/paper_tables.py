"""Rerun the paper's two tables, and print ours beside them as Markdown.

\b
  python scripts/paper_tables.py random random.csv --jobs 2 --plot random.png
  python scripts/paper_tables.py appendix appendix.csv --jobs 2 --timeout 60
"""

import sys

import click
import paper_appendix
import paper_random

from pmp_cli.errors import PmpError

if __name__ == "__main__":
    try:
        click.Group(commands=[paper_random.command, paper_appendix.command], help=__doc__)()
    except (PmpError, OSError) as error:
        sys.exit(f"paper_tables: {error}")
