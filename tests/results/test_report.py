import base64
import html
import os
import re
import shutil
from itertools import product
from xml.etree import ElementTree

import pytest
from samples import quiet

import colomoto_algctl as algctl
from colomoto_algctl.model.metadata import Metadata

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
# Left to itself, the browser calls home.
OFFLINE = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]  # fmt: skip


@pytest.fixture(scope="module")
def browser():
    if not (BROWSER and shutil.which("chromedriver")):
        pytest.skip("chromium and chromedriver are not on PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for argument in [*OFFLINE, *["--no-sandbox"] * is_root]:
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def shown(browser, cell=".control"):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])]"
        ".filter(each => each.offsetParent).map(each => each.textContent)",
        f"#controls {cell}",
    )


def part(page, name):
    inner = re.search(f'id="{name}">(.*?)</(div|pre)>', page.read_text("utf-8"), re.DOTALL)[1]
    return html.unescape(inner)


def test_a_browser_filters_the_table(browser, whole, tmp_path):
    def texts(controls):
        return [control.describe() for control in controls]

    def find(selector):
        return browser.find_element("css selector", selector)

    browser.get(whole.report(tmp_path / "report.html", explained=30, time_limit=None).as_uri())
    ordered = [row.control for row in whole.robustness()]
    assert shown(browser) == texts(ordered[:100])
    find("#more").click()
    assert shown(browser) == texts(ordered[:400])
    find("#having").send_keys("erk=0")
    find("#without").send_keys("p53=1, GADD45")
    kept = whole.filter(having="ERK=0", without="p53=1, GADD45")
    assert shown(browser) == texts(sorted(kept, key=ordered.index))
    assert find("#count").text == f"{len(kept)} of {len(whole)}"
    find("#families a[data-family='2']").click()
    assert sorted(shown(browser)) == sorted(texts(whole.families()[1]))
    find("#family option").click()
    find("#cycles option:nth-child(3)").click()
    harmful = [control for control, safe in zip(whole, whole.check(), strict=True) if not safe]
    assert harmful
    assert shown(browser) == texts(sorted(harmful, key=ordered.index)[:100])
    find("#controls tbody tr:not([hidden]) .explanation summary").click()
    assert "A cycle that breaks the goal remains" in find("#controls details[open]").text
    assert browser.execute_script("return [...document.images].every(i => i.naturalWidth > 0)")
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []


def similar_names():
    """Two scenarios whose names overlap, with labels, levels, edges and drugs."""
    rules = {"IL1": "1", "IL10": "IL1", "x": "IL10 | x", "y": "IL1", "z": "y", "Out": "x & z & M:2"}
    rules = algctl.load(rules | {"M:2": "IL10"}).rules
    labels = {"x": "p38, alpha", "y": "twin", "z": "twin", "M": "a*(b)"}
    model = algctl.Model(rules, Metadata(labels=labels))
    other = algctl.load({"IL1": "1", "IL10": "IL1", "M": "IL10", "New": "IL1", "Out": "New & M"})
    return [algctl.Scenario(each, algctl.Avoid("Out")) for each in (model, other)]


@quiet
@pytest.mark.parametrize("has_drugs", [False, True])
def test_the_filters_mean_what_filter_means(browser, tmp_path, has_drugs):
    drugs = {"a, pure": "IL1=0", "IL10": "M=0", "anti": "IL10=0", "cut": "IL1->IL10", "x": "New=0"}
    candidates = {"drugs": drugs} if has_drugs else {"actions": "both"}
    result = algctl.find_controls(similar_names(), max_size=2, **candidates)
    browser.get(result.report(tmp_path / "report.html", explained=0).as_uri())
    names = ["IL1", "IL10", "IL", "IL1*", "*", "*0", "'IL1'", "p38, alpha", "x", "twin", "twin [y]"]
    names += ["M", "a*(b)", "a*)", "New", "Out", ""]
    sites = names + [f"{a}->{b}" for a, b in product(names, ["*", "IL10", "Out"])] + ["IL1 → y"]
    levels = ["", "=0", " == 1", "=2", "=*", "=on", "=OFF", "=high"]
    texts = [site + level for site, level in product(sites, levels)]
    texts += [*drugs, "anti, cut", "an", "IL1, IL10", "p38, alpha=0, New", "*=0, *->*", "IL1 IL10"]
    cases = [{name: text} for name, text in product(["having", "without"], texts)]
    seen = browser.execute_script(
        """
        const field = (id) => document.getElementById(id);
        return arguments[0].map((typed) => {
          for (const id of ["having", "without"]) field(id).value = typed[id] ?? "";
          field("filters").oninput();
          const rows = [...field("controls").tBodies[0].rows];
          const kept = rows.flatMap((row, place) => (row.hidden ? [] : [place]));
          return field("count").className === "fails" && !kept.length ? "refused" : kept;
        });
        """,
        cases,
    )

    ordered = [row.control for row in result.robustness()]

    def kept(case):
        try:
            parts = [control.parts for control in result.filter(**case)]
        except algctl.AlgctlError:
            return "refused"
        return [place for place, control in enumerate(ordered) if control.parts in parts]

    assert [case for case, rows in zip(cases, seen, strict=True) if rows != kept(case)] == []
    assert len({str(rows) for rows in seen}) > 6


@pytest.mark.parametrize("character", ["\ufffe", "\uffff", "\ud800", "\x0b"])
def test_its_pictures_are_valid_xml_whatever_the_names(tmp_path, character):
    metadata = Metadata(name=f"m{character}", labels={"A": f"a{character}"})
    model = algctl.Model(algctl.load({"A": "A", "B": "A"}).rules, metadata)
    result = algctl.find_controls(model, algctl.Avoid("B"), only="A")
    page = result.report(tmp_path / "report.html").read_text("utf-8")
    pictures = re.findall('base64,(.*?)"', page)
    assert len(pictures) == 2
    for picture in pictures:
        assert ElementTree.fromstring(base64.b64decode(picture)).tag.endswith("svg")


def test_users_text_stays_text_in_a_browser(browser, nasty, tmp_path):
    name = "</script><img src=x onerror=alert(1)>"
    scenario = algctl.Scenario(nasty.model, algctl.Ensure({"x1": 1}), name=name)
    result = algctl.find_controls([scenario], drugs={name: {"x1": 1}}, guarantee="asynchronous")
    browser.get(result.report(tmp_path / "report.html").as_uri())
    assert shown(browser) == [f"{name} (<b>x</b>=1)"]
    assert browser.find_elements("css selector", "b, i, [onerror]") == []
    assert len(browser.find_elements("css selector", "script")) == 1
    assert name in browser.find_element("css selector", "#call").text


def test_the_call_gives_the_same_result_again(tmp_path):
    model = algctl.load({"A": "!B", "B": "!A", "C": "A & In"})
    scenario = algctl.Scenario(model, algctl.Ensure("C"), fix={"In": 1}, start=algctl.Settled("B"))
    result = algctl.find_controls([scenario], exclude=["C"], duration="temporary").filter("*=0")
    page = result.report(tmp_path / "report.html")
    again = eval(part(page, "call"), {"algctl": algctl, "model": model})
    assert (repr(again), list(again)) == (repr(result), [{"B": 0}])
    assert algctl.__version__ in page.read_text()
    assert result.status in part(page, "status")


def test_it_says_what_it_leaves_out(tmp_path):
    result = algctl.find_controls(algctl.example("tlgl"), algctl.Ensure("Apoptosis"))
    page = result.report(tmp_path / "report.html", time_limit=0)
    assert f"0 of the {len(result)} controls are explained" in part(page, "omissions")
    assert f"0 still work, 0 fail, {len(result)} not checked" in part(page, "status")


def test_it_says_when_no_action_is_needed(tmp_path):
    model = algctl.load({"Clock": "!Clock", "Alive": "1"})
    page = algctl.find_controls(model, algctl.Ensure("Alive")).report(tmp_path / "report.html")
    assert "No action is needed" in part(page, "status")


def test_an_empty_result_and_bad_arguments(tmp_path):
    result = algctl.find_controls(algctl.example("tlgl"), algctl.Ensure("Apoptosis"), max_size=0)
    assert "No control exists" in part(result.report(tmp_path / "report.html"), "status")
    with pytest.raises(algctl.AlgctlError, match=r"saved as \.html"):
        result.report(tmp_path / "model.bnet")
    with pytest.raises(algctl.AlgctlError, match="whole number"):
        result.report(tmp_path / "report.html", explained=-1)
