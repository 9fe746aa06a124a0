import pytest
from reference import SHARED, needs_shared

import colomoto_algctl as algctl


@needs_shared
@pytest.mark.parametrize(("name", "file"), [("toy", "toy"), ("tlgl", "tlgl"), ("p53", "p53_mcf7")])
def test_the_examples_are_the_papers_models(name, file):
    published = algctl.load(SHARED / f"paper/{file}.bnet")
    assert algctl.polynomials(algctl.example(name)) == algctl.polynomials(published)
