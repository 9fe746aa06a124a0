"""`Result.export`: one controlled model per control."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..bridges.saving import format_named, save
from ..control.question import Question
from ..formats.names import identifier
from ..model.actions import Candidate, Control
from ..support.errors import AlgctlError, abridge, warn
from .start_states import named_starts, start_states


def export_controls(
    question: Question,
    controls: Sequence[Control],
    folder: Path,
    format: str,
    overwrite: bool,
    use_labels: bool = False,
) -> list[Path]:
    """Each scenario gets a folder of its own."""
    stores_states = format_named(format) == "zginml"
    extension, digits = format.lower().lstrip("."), len(str(len(controls)))
    labels = {n: label for each in question.backgrounds for n, label in each.model.labels.items()}
    names = [
        f"{number:0{digits}}_{_stem(control, labels)}.{extension}"
        for number, control in enumerate(controls, start=1)
    ]
    places = [
        folder if each.name is None else folder / f"{number}_{identifier(each.name)[:60]}"
        for number, each in enumerate(question.backgrounds, start=1)
    ]
    paths = [place / name for place in places for name in names]
    if not overwrite and (taken := [path for path in paths if os.path.lexists(path)]):
        raise AlgctlError(
            f"{taken[0]} exists, so nothing was written. Choose another folder, or overwrite "
            "(--overwrite)."
        )
    for place in places:
        try:
            place.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise AlgctlError(f"Cannot make the folder {place}: {error.strerror}.") from None
        if others := sorted({*place.glob("[0-9]*_*")} - {*paths}):
            warn(
                f"{place} also holds {abridge((p.name for p in others), 3)}, not from this search."
            )
    for background, place in zip(question.backgrounds, places, strict=True):
        starts = start_states(background, question.guarantee) if stores_states and controls else []
        for control, name in zip(controls, names, strict=True):
            own = background.own(control)
            model = (
                background.untreated
                if question.duration == "instant"
                else background.model.apply(own)
            )
            if stores_states:
                model = model._with_states(named_starts(background, starts, own, question.duration))
            save(model._with_duration(own, question.duration), place / name, use_labels=use_labels)
    return paths


def _stem(control: Control, labels: dict[str, str]) -> str:
    def words(part: Candidate) -> str:
        if part.name is not None:
            return identifier(part.name)[:40]
        [action] = part.actions
        nodes = (identifier(labels[n])[:40] for n in (action.node, action.reader) if n)
        return f"{'-to-'.join(nodes)}-{action.level}"

    return "_".join(map(words, control.parts))[:120] or "no_action"
