"""The options of `pmp solve --help` in groups, the common ones first."""

import click

GROUPS = {
    "Common options": "timeout colors jobs seed attempts output format quiet verbose help",
    "What to find": "problem target solutions optima optimize coloring assume proof",
    "Reading": "input-format relaxed header delimiter ends",
    "Batches": "resume scheduler",
    "Choosing and watching the search": "method only without device stats trace",
    "Message passing": "iterations growth anneal rho backtrack epsilon parisi preset",
}


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {name: one.get_help_record(ctx) for one in self.get_params(ctx) for name in one.opts}
        for heading, names in GROUPS.items():
            with formatter.section(heading):
                formatter.write_dl([record for name in names.split() if (record := records[f"--{name}"])])
