from reference import needs_shared, shared_json
from samples import DEATH, ROW_2

import colomoto_algctl as algctl


@needs_shared
def test_the_best_p53_controls_rank_as_in_the_supplement():
    best = shared_json("paper/expected.json")["p53"]["make_y0_steady"]["top12"]
    ranking = algctl.rank(algctl.example("p53"), [edges for _, edges in best], DEATH)
    assert [entry.basin for entry in ranking] == [basin for basin, _ in best]


def test_rank_orders_by_basin_and_marks_idle_edges():
    controls = ["p53->Wip1", f"{ROW_2}, p53->p53", ROW_2, "Wip1=0, p53->Wip1"]
    ranking = algctl.rank(algctl.example("p53"), controls, DEATH)
    assert [(entry.basin, entry.nonessential) for entry in ranking] == [
        (39856, ()), (39856, ("p53->p53",)), (1248, ()), (1248, ("p53->Wip1",)),
    ]  # fmt: skip
