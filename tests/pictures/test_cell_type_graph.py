import random
from itertools import combinations, permutations

import pytest

from colomoto_algctl.pictures.cell_type_graph import draw_map


@pytest.mark.parametrize(("types", "arrows"), [(2, 0), (4, 12), (12, 14), (12, 60)])
def test_every_arrow_has_its_label_and_no_text_hides_another(types, arrows):
    names = [f"$type$ {number}" for number in range(types)]
    pairs = random.Random(0).sample(list(permutations(names, 2)), arrows)
    controls = {pair: [f"drug{number}", "GATA3=1"] for number, pair in enumerate(pairs)}
    figure = draw_map("title", names, controls).figure
    figure.draw_without_rendering()
    shown = [(text.get_text(), text.get_window_extent()) for text in figure.axes[0].texts]
    assert sum(text.startswith("drug") for text, _ in shown) == arrows
    assert set(names) <= {text for text, _ in shown}
    assert [(a, b) for (a, one), (b, other) in combinations(shown, 2) if one.overlaps(other)] == []
    assert all(figure.bbox.count_contains(box.corners()) == 4 for _, box in shown)
