import pytest
from samples import assert_rules, load_bytes, quiet, workbook

import colomoto_algctl as algctl

RULES = {"A": "!B", "B": "A & !C", "C": "C"}
LEVELS = {"A:1": "B", "A:2": "B & C", "B": "A < 2", "C": "C"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        'Node,Regulators,Rule\nA,B,NOT B\nB,"A, C",A AND NOT C\nC,,',
        "Rule;Inputs;Target node\n!B;B;A\nA & !C;A, C;B\n;;C",
        "Gene\tDescription\tBoolean function\tPMID\nA\tkinase, big\t!B\t1\nB\t\tA&!C\t2\nC\tx\t\t3",
        "Node,Function,Logical rule\nA,a kinase,!B\nB,its partner,A & !C\nC,a ligand,C",
        "ID,Node name,Update rule (t+1),Initial value\n1,A,!B,0\n2,B,A & !C,1\n3,C,C,1",
        "#,Node,Rule\n1,A,!B\n2,B,A & !C\n3,C,-",
        ",targets,factors\n0,A,!B\n1,B,A & !C\n2,C,",
        "Unnamed: 0,targets,factors\n0,A,!B\n1,B,A & !C\n2,C,C",
        ",rule\nA,!B\nB,A & !C\nC,C",
        '"targets"\t"factors"\n"1"\t"A"\t"!B"\n"2"\t"B"\t"A & !C"\n"3"\t"C"\t"C"',
        "Table S1. Rules, as used here\n\n,,Node,Rule,Ref\n,,A,!B,x\n,,B,A & !C\n,,C,(input),y",
        'Node,Rule,Notes\nA,!B,"one\n# two, three"\nB,"A &\n!C",\n# a comment\nC,C # kept,',
        "Node,Rule\nA,!B\nNode,Rule\nB,A & !C # a, b\nC,",
        "Node,Equation\nA,A = NOT B\nB,B* = A AND NOT C\nC,C(t+1) = C(t)",
        "Node\tRule\nA*\tnot B\nB*\tA and not C\nC*\tC",
        "Node\t\tRule\nA\t\t!B\nB\tA & !C\nC\t\t\tC",
        "Target,Level,Rule,Probability\nA,1.0,!B,1\nB,,A & !C,1.0\nC,1,,",
        "Node,Rule,Value\nA,!B,0\nB,A & !C,1\nC,C,0",
        "Node,Rule,Notes\nA,!B,\nB,all(A, !C),x\nC,C,",
        "Node,Regulators,Boolean rule of the next step\nA,B,!B\nB,A C,A & !C\nC,,",
        'Rule;Node # two columns\n!B;A # a; b\n"A & !C";"B" // c\nC;C',
        "Node,Ref,Rule\nA,ref # 3,!B\nB,#4,A & !C # a, b\nC,,C",
        '"Node",\t"Rule",\t\n,\t\n"A",\t"!B"\n"B",\t"A & !C"\n"C",\t"C"',
        "A = !B\n;;\nB = A & !C # a, b\nC = C",
        '"Node","Rule";;\n"A","!B";;\n"B","A & !C";;\n"C","C";;',
        "A;!B\nB;A & !C\nC;C",
        "A, !B\nB\tA & !C\nC; C",
        '"A = !B",\n"B = A & !C",\n"C = C",',
        "| Node | Rule |\n|---|:--|\n| A | !B |\n| B | !(!A \\| C) |\n| C | C |",
        workbook({"About": [["My model"]], "Rules": [
            ["Rule", "Notes", "Gene"], ["!B", 1, "A"], [], ["A & !C", None, "B"],
            [None, "x", "C"]]}),
        workbook({"s": [["Our rules"], ["Node", "Rule", "Ref"], ["A", "!B", 1], [None, None, 2],
            ["B", "A & !C", 3], [None, None, 4], ["C"]]}, ["A1:C1", "A3:A4", "B3:B4", "A5:A6"]),
        "#Node;Level;Rule\nA;1;!B\nB;1;A & !C\nC;1;C",
        "#Node,Ref,Rule\nA,,!B\nB,,A & !C\nC,,C",
        "Ref,Node,Rule\n#1 (new),A,!B\n# 2,B,A & !C\n# a comment, no more\n,C,C",
        workbook({"s": [["targets, factors"], ["A, !B"], ["B, A & !C"], ["C, C"]]}),
    ],
    ids=lambda content: content[:30] if isinstance(content, str) else "xlsx",
)  # fmt: skip
def test_columns_are_chosen_by_heading(tmp_path, content):
    assert_rules(load_bytes(tmp_path, content), RULES)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        "Target,Level,Rule\nA,1,B\nA,2,B & C\nB,1,!A:2\nC,1,",
        "Target,Rule,Level\nA,B & C,2\nB,A < 2,1\nA,B & !C,1",
        "Node;Max level;Value;Rule\nA;2;1;B\n;;2;B & C\nB;1;1;A<2\nC;1;;",
        "Node,State,Rule\nA,0,!B\nA,1,B\nA,2,B & C\nB,1,!A:2\nB,0,otherwise",
        "Node,Rule\nA:1,B\nA:2,B & C\nB,!A:2",
        "A:1, B\nA:2, B & C\nB, !A:2",
    ],
)
def test_levels(tmp_path, content):
    assert_rules(load_bytes(tmp_path, content), LEVELS)


@pytest.mark.parametrize("rows", ["Dose,2,\nT,1,Dose", "Dose,,\nT,1,Dose > 1", "T,1,Dose:2"])
def test_an_input_may_have_levels(tmp_path, rows):
    model = load_bytes(tmp_path, f"Node,Level,Rule\n{rows}")
    assert (model.inputs, model.max_levels["Dose"]) == (("Dose",), 2)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Node,Rule\nA,!B\nB,A & !C\nC,INPUT", "'INPUT' to mark an input"),
        ("Node,Regulators,Rule\nA,B,!B\nB,A,A & !C\nC,A,", "C has regulators but no rule"),
        ("Node,Rule,Notes\nA,!B\nB,A & !C\nC,,A & B", "C has regulators but no rule"),
        ("Node,Rule,Rank\nA,!B,1\nB,A & !C,2\nC,C,1", "'Rank' is not used"),
        ("Node,Name,Rule\nalpha,A,!B\nbeta,B,A & !C\ngamma,C,C", "from the column 'Name'"),
        ("Node,Rule,Rule\nA,!B,B\nB,A & !C,A & C\nC,C,C", "their rules from 'Rule'"),
        ("Node,Regulators\nA,!B\nB,A & !C\nC,C", "'Regulators' as the rules"),
        ("Node,Regulators,Regel\nA,B,!B\nB,A C,A & !C\nC,,", "'Regel' as the rules"),
        ("Node,Rule,Threshold\nA,!B,2\nB,A & !C,1\nC,C,1", "'Threshold' is not used"),
        ("Node,Rule\nA,!B\nB,A & !C\nC,C\nSource: Doe 2010", "as a remark"),
        ("My model; v2\nA;!B\nB;A & !C\nC;C", "as a title"),
        ("A_next = !B\nB_next = A & !C\nC_next = C", "the next level of A"),
        ("Node,Regulators,Function\nA,!B,kinase\nB,A & !C,GTPase\nC,,", "'Regulators' as the"),
        ("Knoten;Logic\nA;!B\nB;A & !C\nC;C", "as a header"),
        (workbook({name: [["Node", "Rule"], *RULES.items()] for name in "ab"}), "and not 'b'"),
    ],
    ids=range(15),
)
def test_a_guess_is_said(tmp_path, content, said):
    with pytest.warns(algctl.AlgctlWarning, match=said):
        assert_rules(load_bytes(tmp_path, content), RULES)


def test_a_node_may_be_called_input(tmp_path):
    rules = {"A": "Input", "B": "Input & !A"}
    with pytest.warns(algctl.AlgctlWarning, match="Input has no rule"):
        assert_rules(load_bytes(tmp_path, "Node,Rule\nA,Input\nB,Input & !A"), rules)


@quiet
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Source,Interaction,Target\nA,inhibits,B\nB,activates,C", "list of edges"),
        ("Target,Regulator,Sign\nA,B,-1\nB,A,1", "list of edges"),
        ("Gene,Regulator\nA,B\nA,C", "list of edges"),
        ("Regulator,Target\nA,B\nB,C", "list of edges"),
        ("TF\tGene\tRegulation\nA\tB\tRepression\nB\tC\tActivation", "list of edges"),
        ("from;to;weight\nA;B;0.3\nB;A;-2", "list of edges"),
        ("from,to\nA,B\nB,A", "list of edges"),
        ("Node1,Node2\nA,B\nB,A", "list of edges"),
        ("Node,Activators,Inhibitors\nA,B,C\nB,A,", "list of edges"),
        ('Node,Regulators\nA,"B, C"\nB,A', "list of edges"),
        ("Target,Factor,Sign\nA,B,-\nB,A,+", "list of edges"),
        ("Gene,Target\nA,B\nB,C", "list of edges"),
        ("ENTITYA,ENTITYB,EFFECT\nA,B,up-regulates", "list of edges"),
        ("A,B,-\nB,C,+", "list of edges"),
        ("A,inhibits,B\nB,activates,C", "list of edges"),
        ("A\t1\tB\nB\t1\tC", "list of edges"),
        ("Node,Rule,Probability\nA,B,0.3\nA,!B,0.7", "Line 2: the rule of A is probabilistic"),
        ("Node,Rule,Notes\nA,B\n,!A,x", "Line 3: the rule '!A' has no node"),
        ("Node,Rule\nA,B\n,!A", "Line 3: the rule '!A' has no node"),
        ("Node,Rule,Notes\nA,,x\nB,,y", "holds no rule"),
        ("Node,Rule\nA,B,C", "no heading"),
        ("A;B;NOT B\nB;A;NOT A", "no heading"),
        ("Node,Colour,Size\nA,B,!B\nB,A,!A", "cannot tell which"),
        ("Node,Rule\nA,#NAME?", "error #NAME"),
        ("Node,Rule\nA,B#1", "starts a comment"),
        ("Node,Rule,Level\nA,B,high", "level 'high'"),
        ("Node,Rule,Level\nA,B,0", "level 0"),
        ("Node,Rule,Level\nA,B,0\nA,C,1", "level 0"),
        ("Node,Rule,Level\nA,B,2\nA,C,2", "second rule"),
        ("Node,Rule,Level,Max\nA,B,2,1", "above its maximum"),
        (workbook({"s": [["Node", "Rule"], ["A", "=NOT(B)"]]}), "rule of A"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "xlsx",
)
def test_a_table_without_one_meaning_is_refused(tmp_path, content, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        load_bytes(tmp_path, content)


def test_a_csv_with_the_header_of_bnet_is_a_table(tmp_path):
    assert_rules(load_bytes(tmp_path, "targets,factors\nA,!B\nB,A & !C\nC,", "m.csv"), RULES)
