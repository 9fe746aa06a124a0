import json


def test_convert_info_and_polynomials(run):
    assert run("convert", "example:tlgl", "m.zginml", "--apply", "S1P=0,MCL1->BID").exit_code == 0
    assert run("convert", "m.zginml", "m.zginml").exit_code == 2
    facts = json.loads(run("info", "m.zginml", "--format", "json").stdout)
    assert (len(facts["nodes"]), len(facts["edges"]), facts["steady_states"]) == (16, 36, 1)
    assert "(held at 0)" in run("info", "m.zginml").stdout
    assert "f_BID = Apoptosis + 1" in run("polynomials", "m.zginml").stdout
    shown = run(
        "polynomials", "example:toy", "--avoid=x3=0", "--only=x2=0,x3=1,x4=1", "--count"
    ).stdout
    assert "x5 + u⁺_{x4} + 1 = 0" in shown
    assert shown.endswith("minimal or not: 6\n")
