"""`algctl screen`."""

from typing import Any

import click

from .. import screening
from ..dynamics.simulation.readouts import Score
from ..estimation.estimates import SAMPLES, TIME, warn_if_lifted
from ..model.actions import split_items, split_level
from ..model.model import Model
from ..model.regions import RegionLike
from ..pictures.picture import picture_format
from ..question.drugs import parse_drugs
from ..support.errors import AlgctlError
from . import options as shared
from .output import note, print_table
from .searches import read_search


@click.command()
@shared.model_options
@shared.repeatable("--score", "WEIGHTS", "The readout, a weighted sum of levels: 'A=1,B=-1'.")
@shared.repeatable("--region", "REGION", "...or the probability of these states: 'A & !B'.")
@shared.drugs_option
@shared.candidate_options
@click.option("--size", default=2, show_default=True, help="The most candidates in a row.")
@shared.repeatable("--control", "ITEMS", "One row outright, of actions or drugs: 'A=0,B->C'.")
@click.option("--controls", metavar="FILE", help="...or the JSON that 'algctl control' wrote.")
@shared.repeatable("--fix", "ACTIONS", "Hold these in every row: 'A=1,B=0', or a stored name.")
@shared.mutations_option
@shared.repeatable("--start", "REGION", "Runs start uniformly in these states, not in all.")
@shared.repeatable("--start-settled", "REGION", "...or in the untreated attractors meeting these.")
@click.option("--time", default=float(TIME), show_default=True, help="When to take the readout.")
@click.option("--samples", default=SAMPLES, show_default=True, help="Runs for each row.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same rows.")
@shared.jobs_option
@click.option("--progress/--no-progress", default=True, help="Report on long screens.")
@click.option("--synergies", is_flag=True, help="Print only those beyond sampling error.")
@shared.format_option
@click.option("--plot", metavar="PICTURE", help="A bar chart, and a heat map of the pairs.")
@click.option("--overwrite", is_flag=True, help="Replace a picture that exists.")
def screen(synergies: bool, format: str, plot: str | None, overwrite: bool, **options: Any) -> None:
    """Estimate a readout under each treatment, by simulation, and find the synergies."""
    model = shared.take_model(options)
    readout = _take_readout(model, options)
    if plot is not None:
        picture_format(plot)
        shared.check_destination(plot, overwrite)
    options["start"] = shared.take_start(options)
    options["controls"] = _take_controls(model, options)
    lists = shared.take_lists(options, "fix", "mutations", "only", "exclude")
    rows = screening.screen(model, readout, **lists, **options)
    shown = rows.synergies() if synergies else rows
    print_table(shown, format, shown.to_dict())
    if plot is not None:
        rows.plot(plot)


def _take_readout(model: Model, options: dict[str, Any]) -> Score | RegionLike:
    terms, region = options.pop("score"), shared.take_lists(options, "region")["region"]
    if bool(terms) == (region is not None):
        raise AlgctlError("Give one readout: --score 'A=1,B=-1' or --region 'A & !B'.")
    if region is not None:
        return region
    weights: dict[str, float] = {}
    for item in (item for text in terms for item in split_items(model, text)):
        name, weight = split_level(model, item)
        if name in weights:
            raise AlgctlError(f"--score names {name} twice.")
        try:
            weights[name] = 1.0 if weight is None else float(weight)
        except ValueError:
            raise AlgctlError(f"In --score, {item!r} needs a number as its weight.") from None
    return Score(weights)


def _take_controls(model: Model, options: dict[str, Any]) -> list[Any] | None:
    listed, path = list(options.pop("control")), options.pop("controls")
    if not listed and path is None:
        return None
    if shared.is_given("size"):
        raise AlgctlError("--control and --controls give the rows outright: leave out --size.")
    return listed if path is None else [*listed, *_read_result(model, path, options)]


def _read_result(model: Model, path: str, options: dict[str, Any]) -> list[list[str]]:
    """The items of each control. The search's fix, mutations and start join the options."""
    search = read_search(path)
    for name, held in search.held.items():
        options[name] += tuple(held)
    options["start"] = search.start if options["start"] is None else options["start"]
    warn_if_lifted(search.criteria.get("duration", "permanent"))
    if search.has_scenarios:
        note(f"{path} comes from scenarios. A screen has one: give its --fix and --mutations.")
    panel = [] if options["drugs"] is None else parse_drugs([model], options["drugs"])
    sites = {drug.name: {action.site for action in drug.actions} for drug in panel}
    items = []
    for control, names in search.controls:
        if missing := [name for name in names if name not in sites]:
            raise AlgctlError(f"{path} uses the drug {missing[0]!r}: give the search's --drugs.")
        covered = {site for name in names for site in sites[name]}
        items.append(
            [*names, *(f"{s}={level}" for s, level in control.items() if s not in covered)]
        )
    return items
