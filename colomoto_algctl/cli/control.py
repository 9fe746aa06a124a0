"""`algctl control`."""

import os
from typing import Any

import click

from ..bridges.saving import format_named
from ..dynamics.basins import parse_target
from ..engines.driver import ENGINES
from ..formats.transfer import as_path
from ..pictures.picture import picture_format
from ..pictures.wiring import draw
from ..results.ranking import rank
from ..results.result import Result
from ..search import find_controls
from ..support.errors import AlgctlError
from ..support.markup import counted
from ..support.parallel import one_interrupt
from . import options as shared
from .output import STOPPED_EARLY, note, print_table

_PICTURES = ("draw", "plot_actions", "plot_basins")
_OUTPUTS = (
    *_PICTURES,
    "basin_of",
    "basin_update",
    "basin_time",
    "samples",
    "export",
    "export_format",
    "overwrite",
    "format",
)


@click.command()
@shared.optional_model_options
@shared.goal_options
@shared.mutations_option
@shared.start_options
@shared.duration_option
@shared.candidate_options
@shared.drugs_option
@shared.scenarios_option
@click.option(
    "--max-size", default="3", show_default=True, metavar="N", help="A number, or 'none'."
)
@shared.guarantee_option
@shared.choice("--engine", tuple(ENGINES), "All give the same answer.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Then print what is proven.")
@shared.jobs_option
@click.option("--progress/--no-progress", default=True, help="Report on long searches.")
@shared.format_option
@click.option("--export", metavar="FOLDER", help="Write one controlled model per control.")
@click.option("--export-format", metavar="FORMAT", help="sbml (default), zginml, bnet, ...")
@click.option("--draw", metavar="PICTURE", help="The wiring diagram with the first control.")
@click.option("--plot-actions", metavar="PICTURE", help="How often each action occurs.")
@click.option("--plot-basins", metavar="PICTURE", help="The basin under each control.")
@click.option("--basin-of", metavar="REGION", help="The state or region for --plot-basins.")
@shared.choice("--basin-update", ("synchronous", "asynchronous"), "Asynchronous is an estimate.")
@click.option("--basin-time", type=float, help="The time at which that estimate is read.")
@click.option("--samples", type=int, help="Estimate those basins from this many states.")
@click.option("--overwrite", is_flag=True, help="Replace models and pictures that exist.")
def control(**options: Any) -> None:
    """List all minimal controls that meet the goals."""
    outputs = {name: options.pop(name) for name in _OUTPUTS}
    subject = shared.take_subject(options)
    _check_outputs(outputs)
    if outputs["basin_of"] is not None:
        if "goal" not in subject:
            raise AlgctlError("--plot-basins ranks within one model: leave out --scenarios.")
        parse_target(subject["model"], outputs["basin_of"])
    options |= shared.take_lists(options, "only", "exclude")
    options["guarantee"] = shared.take_guarantee(options)
    options["max_size"] = _size_bound(options["max_size"])
    with one_interrupt():
        result = find_controls(**subject, **options)
        print_table(result, outputs["format"], result.to_dict())
    if outputs["format"] != "table" and not (result.complete and len(result)):
        note(result.status)
    _write_files(result, outputs, subject.get("start"))
    if not result.complete:
        raise click.exceptions.Exit(STOPPED_EARLY)


def _size_bound(text: str) -> int | None:
    if text.strip().lower() in ("none", "all", "any"):
        return None
    try:
        return int(text)
    except ValueError:
        raise AlgctlError(f"--max-size takes a whole number or 'none', not {text!r}.") from None


def _check_outputs(outputs: dict[str, Any]) -> None:
    """Before the search, which may be long."""
    for option, partner in (
        ("export_format", "export"),
        ("basin_of", "plot_basins"),
        ("samples", "plot_basins"),
        ("basin_time", "plot_basins"),
        ("plot_basins", "basin_of"),
    ):
        if outputs[option] is not None and outputs[partner] is None:
            raise AlgctlError(f"--{option} needs --{partner}.".replace("_", "-"))
    format_named(outputs["export_format"] or "sbml")
    folder = outputs["export"]
    if folder is not None and os.path.exists(folder) and not os.path.isdir(folder):
        raise AlgctlError(f"--export needs a folder, but {folder} is a file.")
    pictures = [outputs[name] for name in _PICTURES if outputs[name] is not None]
    if len(set(map(os.path.abspath, pictures))) < len(pictures):
        raise AlgctlError("Give each picture a file of its own.")
    for path in pictures:
        picture_format(path)
        parent = as_path(path).absolute().parent
        if not parent.is_dir() and (folder is None or parent != as_path(folder).absolute()):
            raise AlgctlError(f"Cannot write {path}: its folder does not exist.")
        shared.refuse_existing(path, outputs["overwrite"])


def _write_files(result: Result, outputs: dict[str, Any], start: Any) -> None:
    if (folder := outputs["export"]) is not None:
        written = result.export(
            folder, outputs["export_format"] or "sbml", overwrite=outputs["overwrite"]
        )
        note(f"Wrote {counted(len(written), 'model')} to {folder}.")
    if outputs["draw"] is not None:
        draw(result.model, result[0] if len(result) else None, outputs["draw"])
    if outputs["plot_actions"] is not None:
        result.plot_actions(outputs["plot_actions"])
    if outputs["plot_basins"] is not None:
        ranking = rank(
            result.model,
            result,
            outputs["basin_of"],
            samples=outputs["samples"],
            update=outputs["basin_update"],
            time=outputs["basin_time"],
            start=start if outputs["basin_update"] == "asynchronous" else None,
        )
        ranking.plot(outputs["plot_basins"])
