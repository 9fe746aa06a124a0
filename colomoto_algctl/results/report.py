"""`Result.report`: one HTML file that needs no network."""

import base64
import hashlib
import html
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from importlib.resources import files
from pathlib import Path

from ..formats.transfer import PathLike, as_path, write_file
from ..model.actions import Control
from ..pictures.picture import Picture
from ..pictures.wiring import draw_scenario
from ..question.question import Question
from ..question.wording import search_sentences
from ..support.arguments import whole_number
from ..support.deadline import Deadline
from ..support.errors import AlgctlError, abridge
from ..support.markup import printable
from ..support.progress import show_progress
from ..support.version import __version__
from .checks import MARKS
from .explanation import as_html, named
from .families import Families
from .report_findings import ReportContents

_MOST_ROWS = 20_000
_MOST_FAMILIES = 500
_MOST_ARGUMENTS_DRAWN = 5
_MOST_SCENARIOS_DRAWN = 4
# A larger drawing takes long to make, and cannot be read on a page.
_MOST_NODES_DRAWN = 450
_SHORTEST = 20
# The browser then loads nothing, and runs no script but ours.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_path(path: PathLike) -> Path:
    if as_path(path).suffix.lower() not in (".html", ".htm"):
        raise AlgctlError(f"{path}: a report is saved as .html.")
    return as_path(path)


def _text(tag: str, text: object, attributes: str = "") -> str:
    """The only way by which users' text enters the page, besides `as_html`."""
    return f"<{tag}{attributes}>{html.escape(printable(str(text)))}</{tag}>"


def _verdict(text: str) -> str:
    return _text("td", text, ' class="harmful"' * (MARKS[False] in text))


def _table(name: str, header: Iterable[str], rows: Iterable[str]) -> str:
    head, body = "".join(_text("th", cell) for cell in header), "\n".join(rows)
    return f'<table id="{name}"><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>'


def _image(picture: Picture, description: str) -> str:
    data = base64.b64encode(picture._render("svg", 72)).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'


class Report:
    """`status` are the result's own sentences, and `call` is the Python that made it."""

    def __init__(
        self,
        question: Question,
        controls: Sequence[Control],
        families: Families,
        status: Sequence[str],
        call: str,
    ) -> None:
        self._question, self._families, self._status, self._call = question, families, status, call
        self._controls, self._total = controls[:_MOST_ROWS], len(controls)
        self._labels = question.labels
        self._findings = ReportContents(question, self._controls)
        # By their parts, since two sets of drugs can be equal as controls.
        number = {c.parts: n for n, family in enumerate(families, start=1) for c in family}
        self._family_of = [number[control.parts] for control in self._controls]

    def write(
        self, path: PathLike, explained: int, time_limit: float | None, progress: bool
    ) -> Path:
        target, deadline = report_path(path), Deadline.from_user(time_limit)
        explained = whole_number("explained", explained)
        places = range(len(self._controls))
        firsts = {self._family_of[place]: place for place in reversed(places)}
        order = dict.fromkeys([*places[:_SHORTEST], *sorted(firsts.values()), *places])
        with show_progress(self._findings.status, progress):
            self._findings.work_out(list(order), explained, deadline)
            page = self._page()
        write_file(target, page.encode(errors="backslashreplace"))
        return target

    @cached_property
    def _foremost(self) -> list[int]:
        """The places of the controls to draw: the first that are safe."""
        places, cycles = range(len(self._controls)), self._findings.cycles
        return sorted(places, key=lambda place: not cycles.get(place))[:_MOST_ARGUMENTS_DRAWN]

    def _page(self) -> str:
        style, script = (
            files(__package__).joinpath(f"report.{kind}").read_text("utf-8")
            for kind in ("css", "js")
        )
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy = f"{_POLICY}; script-src 'sha256-{digest}'"
        names = dict.fromkeys(each.model.metadata.name for each in self._question.scenarios)
        title = f"Controls of {abridge(filter(None, names), 3) or 'a logical model'}"
        sections = [
            *self._asked(),
            *self._grouped(),
            *self._listed(),
            *self._drawn(),
            *self._notes(),
        ]
        return "\n".join(
            [
                '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
                f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                f"{_text('title', title)}<style>{style}</style></head><body>{_text('h1', title)}",
                *sections,
                f"<script>{script}</script></body></html>\n",
            ]
        )

    def _asked(self) -> Iterator[str]:
        yield "<h2>The question</h2>" + as_html(search_sentences(self._question))
        yield f'<div id="status">{as_html([*self._status, *self._on_cycles()])}</div>'
        yield _text(
            "p",
            "A=0 holds the node A off (a knock-out), A=1 holds it on, and A->B blocks the effect "
            "of A on B. A control is minimal if no smaller part of it works. These are "
            "predictions of the model, and only as good as it is.",
            ' class="aside"',
        )

    def _on_cycles(self) -> Iterator[str]:
        verdicts = list(self._findings.cycles.values())
        if self._question.ignores_cycles and self._controls:
            unchecked = self._total - len(verdicts)
            rest = f", {unchecked:,} not checked" * bool(unchecked)
            yield (
                f"Checked afterwards on asynchronous cycles: {verdicts.count(True):,} safe, "
                f"{verdicts.count(False):,} harmful{rest}."
            ) + " A harmful control leaves a cycle that breaks the goal." * (False in verdicts)
        elif verdicts:
            attractor = self._question.criterion.guarantee.noun
            yield f"The search covered cycles too: safe means in every {attractor} that counts."

    def _grouped(self) -> Iterator[str]:
        if not self._controls:
            return
        cycles = {self._controls[p].parts: safe for p, safe in self._findings.cycles.items()}
        rows = (
            f'<tr><td><a href="#list" data-family="{number}">{number}</a></td>'
            f"<td>{len(family.slots)}</td><td>{len(family):,}</td><td>"
            + "".join(_text("div", clause) for clause in family._clauses())
            + "</td>"
            + _verdict(family._on_cycles(cycles)) * self._question.has_region
            + "</tr>"
            for number, family in enumerate(self._families[:_MOST_FAMILIES], start=1)
        )
        yield "<h2>Families</h2>" + _text("p", self._families.summary)
        header = ["family", "size", "controls", "actions", *["cycles"] * self._question.has_region]
        yield f'<div class="scroll">{_table("families", header, rows)}</div>'

    def _listed(self) -> Iterator[str]:
        if not self._controls:
            return
        question = self._question
        choices = {
            "size": sorted({len(control.parts) for control in self._controls}),
            "family": range(1, min(len(self._families), _MOST_FAMILIES) + 1),
            **({"cycles": MARKS.values()} if question.has_region else {}),
        }
        yield '<h2 id="list">Controls</h2><div id="filters">'
        for name, hint in {"having": "all of: A=0, B", "without": "any of: =1, C"}.items():
            yield f'<label>{name} <input id="{name}" type="search" placeholder="{hint}"></label>'
        for name, values in choices.items():
            options = '<option value="">any</option>' + "".join(
                _text("option", value) for value in values
            )
            yield f'<label>{name} <select id="{name}">{options}</select></label>'
        yield '<output id="count"></output></div>'
        header = ["size", "family", "control", *["cycles"] * question.has_region, "explanation"]
        yield _table("controls", header, map(self._row, range(len(self._controls))))
        yield '<button id="more" hidden>Show more</button>'

    def _row(self, place: int) -> str:
        control, family = self._controls[place], self._family_of[place]
        text = control.describe(self._labels)
        if control.drugs:
            text = f"{named(control, self._labels)} ({text})"
        verdict = self._findings.cycles.get(place)
        return (
            f'<tr data-size="{len(control.parts)}" data-family="{family}" '
            f'data-cycles="{MARKS[verdict]}">'
            f"<td>{len(control.parts)}</td><td>{family}</td>"
            + _text("td", text, ' class="control"')
            + _verdict(MARKS[verdict]) * self._question.has_region
            + f"<td>{self._explanation(place)}</td></tr>"
        )

    def _explanation(self, place: int) -> str:
        if (why := self._findings.explanations.get(place)) is None:
            return '<span class="aside">left out</span>'
        content = as_html(list(why._argument()))
        if place in self._foremost and (why.cases or why.witness):
            content += _image(why.draw(), "The nodes of the argument")
        summary = "Why it works" if why.holds else "Why a cycle breaks the goal"
        return f"<details><summary>{summary}</summary>{content}</details>"

    def _drawn(self) -> Iterator[str]:
        control = self._controls[self._foremost[0]] if self._controls else Control(())
        yield "<h2>The model</h2>"
        for scenario in self._question.scenarios[:_MOST_SCENARIOS_DRAWN]:
            if len(scenario.model.nodes) <= _MOST_NODES_DRAWN:
                yield _image(draw_scenario(scenario, control), "The wiring diagram")
            else:
                yield f"<p>With over {_MOST_NODES_DRAWN} nodes, it is too large to draw here.</p>"

    def _notes(self) -> Iterator[str]:
        if omissions := list(self._omissions()):
            yield "<h2>What this report leaves out</h2>"
            yield f'<div id="omissions">{as_html(omissions)}</div>'
        yield f"<h2>How it was made</h2><p>By colomoto_algctl {__version__}:</p>"
        lines = (html.escape(printable(line)) for line in self._call.split("\n"))
        yield '<pre id="call">' + "\n".join(lines) + "</pre>"

    def _omissions(self) -> Iterator[str]:
        findings, total = self._findings, self._total
        if total > _MOST_ROWS:
            yield f"The table has the first {_MOST_ROWS:,} of the {total:,} controls."
        if len(self._families) > _MOST_FAMILIES:
            yield f"Of the {len(self._families):,} families, the first {_MOST_FAMILIES} are listed."
        if self._question.ignores_cycles and (unchecked := total - len(findings.cycles)):
            yield f"Not checked on cycles in time: {unchecked:,}. result.check() has no limit."
        if total > len(findings.explanations):
            yield (
                f"{len(findings.explanations):,} of the {total:,} controls are explained: the "
                "shortest and one of each family go first. result.explain() explains any other."
            )
        if len(findings.explanations) > _MOST_ARGUMENTS_DRAWN:
            yield f"At most {_MOST_ARGUMENTS_DRAWN} arguments are drawn, the safe ones first."
        if len(self._question.scenarios) > _MOST_SCENARIOS_DRAWN:
            yield f"Only the first {_MOST_SCENARIOS_DRAWN} scenarios are drawn."
