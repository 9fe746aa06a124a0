"""Models written as lines of rules: bnet, mnet, cnet and polynomials."""
