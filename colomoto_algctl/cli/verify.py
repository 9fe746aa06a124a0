"""`algctl verify`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import click

from ..question.question import Question
from ..question.scenarios import Scenario, describe_scenario
from ..support.errors import AlgctlError
from ..verification.oracles import ORACLES
from ..verification.verifications import verify_each
from ..verification.verify import Verifier
from . import options as shared
from .output import BAD_INPUT, STOPPED_EARLY, VERIFICATION_FAILED, note, print_table
from .searches import StoredSearch, read_search


@click.command()
@shared.search_options
@click.option(
    "--control", "--apply", "control", multiple=True, metavar="ACTIONS",
    help="One control to verify: 'A=0,B->C'. Repeat it for several. By default, no action.",
)  # fmt: skip
@click.option("--controls", metavar="FILE", help="The JSON that 'algctl control' wrote.")
@click.option(
    "--tool", type=click.Choice(tuple(ORACLES), case_sensitive=False),
    help="The tool to ask. By default pyboolnet, or one that can where it cannot.",
)  # fmt: skip
@click.option("--time-limit", type=float, metavar="SECONDS", help="Leave the rest unchecked.")
@shared.robustness_option
@click.option("--samples", type=int, help="Of the members to ask about; by default, up to 300.")
@shared.jobs_option
@shared.format_option
def verify(**options: Any) -> None:
    """Have another tool check that controls meet the goals."""
    subject = shared.take_question(options)
    given: list[tuple[Any, list[str]]] = [(control, []) for control in options["control"]]
    searched_at, search = None, None
    if options["controls"] is not None:
        search = read_search(options["controls"])
        searched_at = search.robustness
        given += search.controls
        subject |= {name: k for name, k in search.criteria.items() if not shared.is_given(name)}
        subject = _as_searched(subject, search)
    elif not given:
        given = [({}, [])]
    question = Question.resolve(subject.pop("model"), accepts_ensemble=True, **subject)
    default = searched_at if searched_at is not None and question.has_ensemble else 1
    question = question.as_search(None, {}, shared.take_robustness(options, default))
    verifier = Verifier.of(question, options["tool"], options["samples"])
    if search is not None and search.ensembles:
        _note_other_members(search, question)
    controls = [verifier.parse(control, drugs) for control, drugs in given]
    reports = verify_each(verifier, controls, options["jobs"], None, options["time_limit"])
    if len(reports) == 1 and options["format"] == "table":
        click.echo(repr(reports[0]))
    else:
        print_table(reports, options["format"], {"tool": verifier.tool, **reports.to_dict()})
    if reports.holds is None:
        reason = next(report.reason for report in reports if report.holds is None)
        note(reason if reports.stopped_by else f"Error: {reason}")
        raise click.exceptions.Exit(STOPPED_EARLY if reports.stopped_by else BAD_INPUT)
    if not reports.holds:
        raise click.exceptions.Exit(VERIFICATION_FAILED)


def _note_other_members(search: StoredSearch, question: Question) -> None:
    described = map(describe_scenario, question.scenarios)
    ensembles = [each["ensemble"] for each in described if "ensemble" in each]
    if not ensembles:
        note("These controls were found for an ensemble, and are verified here in one model.")
    elif ensembles != search.ensembles:
        note(
            "These controls were found for other members than they are verified in here. To "
            "verify the search, repeat its ensemble options."
        )


def _as_searched(subject: dict[str, Any], search: StoredSearch) -> dict[str, Any]:
    """With what the search held, and its start unless another is given."""
    if "goal" in subject:
        if search.has_scenarios:
            raise AlgctlError("These controls were found for scenarios: give --scenarios too.")
        return subject | _circumstances(subject, search)
    if search.has_scenarios:  # their file says it all
        return subject
    given: list[Scenario] = subject["model"]
    return subject | {
        "model": [replace(each, **_circumstances(vars(each), search)) for each in given]
    }


def _circumstances(given: Mapping[str, Any], search: StoredSearch) -> dict[str, Any]:
    held = {
        name: [*([given[name]] if isinstance(given[name], str) else given[name] or []), *items]
        for name, items in search.held.items()
    }
    return held | {"start": search.start if given["start"] is None else given["start"]}
