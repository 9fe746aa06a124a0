"""Results go to standard output, and everything else to standard error."""

import json
from typing import Any

import click

from ..support.markup import csv_table, printable
from ..support.tabular import Table

VERIFICATION_FAILED, BAD_INPUT, STOPPED_EARLY = 1, 2, 3


def note(text: str) -> None:
    click.echo(printable(text), err=True)


def print_json(data: Any) -> None:
    click.echo(json.dumps(data, indent=2))


def print_table(table: Table[Any], output_format: str, data: Any) -> None:
    """`data` is what JSON shows."""
    if output_format == "json":
        print_json(data)
    elif output_format == "csv":
        click.echo(csv_table(table._header(), table._rows()), nl=False)
    else:
        click.echo(table.to_text())
