"""Goals, candidates, and the controlled system F(x, u) that they give."""
