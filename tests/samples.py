"""Small files written for these tests, and a way to load them."""

import io
import itertools
import warnings
import zipfile
from pathlib import Path

import pytest

import colomoto_algctl as algctl

BNET = "targets, factors\nA, B & !C\nB, A | C\nC, C\nD, 1\n"
RULES = {"A": "B & !C", "B": "A | C", "C": "C", "D": "1"}


def load_bytes(folder, content, name="model.txt", **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return algctl.load(path, **options)


def zipped(entries):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets, merged=()):
    """`merged` has ranges of the last sheet, such as "A1:B1"."""
    import openpyxl

    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(buffer)
    return buffer.getvalue()


def species(name, top=1, constant="false", more=""):
    level = "" if top is None else f'qual:maxLevel="{top}"'
    return (
        f'<qual:qualitativeSpecies qual:id="{name}" qual:compartment="c" '
        f'qual:constant="{constant}" {level} {more}/>\n'
    )


def compare(relation, name, level):
    return f'<apply><{relation}/><ci>{name}</ci><cn type="integer">{level}</cn></apply>'


def transition(output, terms, default=0, inputs="", effect="assignmentLevel"):
    listed = "".join(
        f'<qual:functionTerm qual:resultLevel="{level}">'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math></qual:functionTerm>\n'
        for level, math in terms
    )
    return (
        f"<qual:transition>{inputs and f'<qual:listOfInputs>{inputs}</qual:listOfInputs>'}"
        f'<qual:listOfOutputs><qual:output qual:qualitativeSpecies="{output}" '
        f'qual:transitionEffect="{effect}"/></qual:listOfOutputs>\n<qual:listOfFunctionTerms>'
        f'{listed}<qual:defaultTerm qual:resultLevel="{default}"/>'
        "</qual:listOfFunctionTerms></qual:transition>\n"
    )


def sbml(all_species, transitions):
    listed = transitions and f"<qual:listOfTransitions>{transitions}</qual:listOfTransitions>"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" '
        'xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">'
        '\n<model id="m"><listOfCompartments><compartment id="c" constant="true"/>'
        f"</listOfCompartments>\n<qual:listOfQualitativeSpecies>{all_species}"
        f"</qual:listOfQualitativeSpecies>\n{listed}</model></sbml>\n"
    )


def ginml(target, more=""):
    """A graph in which the inputs A (levels 0 to 2, two edges) and B-1 regulate the node T."""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE gxl SYSTEM "http://ginsim.org/GINML_2_2.dtd">
<gxl xmlns:xlink="http://www.w3.org/1999/xlink">
<graph class="regulatory" id="sample" nodeorder="A B-1 T">
<node id="T" name="Target é" maxvalue="2" {more}>{target}
<annotation><linklist><link xlink:href="https://example.org/t?a=1&amp;b=2"/></linklist>
<comment>T &lt; 3</comment></annotation><nodevisualsetting x="10" y="90" style=""/></node>
<node id="A" maxvalue="2" input="true"><nodevisualsetting x="5" y="5" style=""/></node>
<node id="B-1" maxvalue="1" input="true"><nodevisualsetting x="80" y="5" style=""/></node>
<edge id="A:T" from="A" to="T" effects="1:positive 2:negative"/>
<edge id="b" from="B-1" to="T" minvalue="1" sign="positive">
<annotation><comment>binds</comment></annotation></edge>
</graph></gxl>
"""


def expression(level, text):
    return f'<value val="{level}"><exp str="{text.replace("&", "&amp;")}"/></value>'


SBML = sbml(
    species("A", 2, "true") + species("T", 2, more='qual:name="Target é"'),
    transition("T", [(1, compare("eq", "A", 1)), (2, compare("geq", "A", 2))]),
)
GINML = ginml(expression(1, "A:1 & !B-1") + '<parameter val="2" idActiveInteractions="A:T:2 b"/>')
ZGINML = zipped(
    {
        "GINsim-data/regulatoryGraph.ginml": GINML,
        "GINsim-data/initialState": "<initialStates>"
        '<initialState name="high" value="A;2 B_1;1 T;2"/><initialState name="some" value="T;1;2"/>'
        '<input name="calm" value="B-1;0"/></initialStates>',
        "GINsim-data/mutant": "<perturbationConfig><listOfPerturbations>"
        '<mutant name="A KO"><change target="A" min="0" max="0"/></mutant>'
        '<mutant name="A range"><change target="A" min="1" max="2"/></mutant>'
        '<mutant name="T [A@2]"><regulatorChange regulator="A" target="T" value="2"/></mutant>'
        "</listOfPerturbations></perturbationConfig>",
    }
)
POLYNOMIALS = "f1 = x2*x3 + 1\nf2 = (x1 + 1)*x3\nf3 = x1 + x2\n"


TOY = algctl.example("toy")


DISEASE = algctl.Avoid({"Caspase": 0, "Apoptosis": 0})


UPDATES = ["synchronous", "asynchronous"]


DEATH = "1110010110010011"


ROW_1 = "Mdm2->p53, p53->Wip1"


ROW_2 = f"{ROW_1}, Mdm2->p21, p21->caspase"


ROW_3 = f"{ROW_2}, ATM->Rb, Mdm2->Rb, MdmX->p53, Rb->E2F1, Bcl2->Bax"


def levels(state):
    return tuple(state.values())


quiet = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


def targets_of_t(model):
    """For A = 0, 1, 2, first with the second node off and then with it on."""
    return "".join(str(model.targets(f"{a}{b}0")["T"]) for b in (0, 1) for a in range(3))


NASTY = {"x1": "<b>x</b>", "x2": "=1+1", "x3": "../x", "x4": '"]; $\\frac$ &lt;', "x5": "\x1b[2J"}


CLEAN = algctl.polynomials(algctl.load(RULES))


GOAL = algctl.Ensure({"Apoptosis": 1, "Proliferation": 0})


def search(model, **options):
    return algctl.find_controls(model, GOAL, exclude="Apoptosis, Proliferation", **options)


FIXTURES = Path(__file__).parent / "fixtures"


def assert_rules(model, rules):
    """The same nodes, and the same targets in every state, as the mapping of rules gives."""
    with warnings.catch_warnings(action="ignore"):
        assert_same_targets(model, algctl.load(rules))


def assert_same_targets(model, expected):
    assert set(model.nodes) == set(expected.nodes)
    for values in itertools.product(*(range(top + 1) for top in expected.max_levels.values())):
        state = dict(zip(expected.nodes, values, strict=True))
        assert model.targets(state) == expected.targets(state)
