import colomoto_algctl as algctl


def test_synergy_is_the_distance_beyond_every_smaller_combination():
    model = algctl.load({"A": "0", "B": "0", "C": "0", "In": "In", "Out": "A & B & (C | In)"})
    rows = {
        "".join(row.control): row for row in algctl.screen(model, "Out", only="A=1,B=1,C=1", size=3)
    }
    assert rows["AB"].synergy == rows["AB"].mean
    assert rows["ABC"].synergy == 1 - rows["AB"].mean
    assert [name for name, row in rows.items() if row.significant] == ["AB", "ABC"]
    assert [name for name, row in rows.items() if row.synergy] == ["AB", "ABC"]


def test_a_single_treatment_or_a_mean_between_its_parts_is_no_synergy():
    model = algctl.load({"A": "0", "B": "0", "In": "In", "Out": "A & !B | (A | !B) & In"})
    rows = algctl.screen(model, "Out", only="A=1, B=1")
    assert [round(row.mean, 1) for row in rows] == [0.5, 1, 0, 0.5]
    assert [row.synergy for row in rows] == [0] * 4


def test_runs_that_agree_by_chance_make_no_synergy():
    """Every row is the same coin, which two runs often show with no error at all."""
    names = [f"n{i}" for i in range(12)]
    parity = {f"p{i}": f"p{i - 1} & !n{i} | !p{i - 1} & n{i}" for i in range(1, 12)}
    model = algctl.load({name: name for name in names} | {"p0": "n0"} | parity)
    few = algctl.screen(model, "p11", only=names, samples=2)
    assert any(abs(row.synergy) == 1 and not row.error for row in few)
    assert not few.synergies()
    many = algctl.screen(model, "p11", only=names, samples=300)
    assert any(abs(row.synergy) > 2.5 * row.error for row in many)
    assert not many.synergies()
