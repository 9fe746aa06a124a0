"""`algctl verify`."""

import json
from typing import Any

import click

from ..control.goals import resolve_goals
from ..formats.text import decode
from ..formats.transfer import as_path, read_file
from ..results.verifications import verify_all
from ..support.errors import AlgctlError
from ..verification.oracles import ORACLES
from ..verification.verify import with_background
from . import options as shared
from .output import BAD_INPUT, VERIFICATION_FAILED, note, print_table


@click.command()
@shared.model_options
@click.option(
    "--control", "--apply", "control", multiple=True, metavar="ACTIONS",
    help="One control to verify: 'A=0,B->C'. Repeat it for several. By default, no action.",
)  # fmt: skip
@click.option("--controls", metavar="FILE", help="The JSON that 'algctl control' wrote.")
@shared.goal_options
@shared.guarantee_option
@shared.choice("--tool", tuple(ORACLES), "The tool that judges.")
@shared.jobs_option
@shared.format_option
def verify(**options: Any) -> None:
    """Have another tool check that controls meet the goals."""
    goals = shared.take_goals(options)
    model = shared.take_model(options)
    given: list[Any] = list(options["control"])
    fix = list(options["fix"])
    if options["controls"] is not None:
        listed, background, criteria = _read_result(options["controls"])
        given += listed
        options |= {name: value for name, value in criteria.items() if not shared.is_given(name)}
        fix += [f"{site}={level}" for site, level in background.items()]
    elif not given:
        given = [{}]
    controls = [with_background(model, control, fix) for control in given]
    demands = resolve_goals(
        model.apply(fix), goals, options["allow_no_steady_state"], options["guarantee"]
    )
    reports = verify_all(model, controls, demands, options["tool"], options["jobs"])
    fields = ("holds", "conclusive", "checked", "reason", "witness")
    rows = [{"control": dict(r.control)} | {f: getattr(r, f) for f in fields} for r in reports]
    data = {"tool": options["tool"], "holds": reports.holds, "reports": rows}
    if len(reports) == 1 and options["format"] == "table":
        click.echo(repr(reports[0]))
    else:
        print_table(reports, options["format"], data)
    if reports.holds is None:
        note(f"Error: {next(report.reason for report in reports if report.holds is None)}")
    if not reports.holds:
        raise click.exceptions.Exit(BAD_INPUT if reports.holds is None else VERIFICATION_FAILED)


def _read_result(path: str) -> tuple[list[dict[str, int]], dict[str, int], dict[str, Any]]:
    """The controls, and the fix and the criteria under which they were found."""
    try:
        data = json.loads(decode(read_file(as_path(path))).content)
        criteria = {key: data[key] for key in ("guarantee", "allow_no_steady_state") if key in data}
        return [dict(control) for control in data["controls"]], dict(data.get("fix", {})), criteria
    except AlgctlError as error:
        raise AlgctlError(f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise AlgctlError(f"{path} is not the output of 'algctl control --format json'.") from None
