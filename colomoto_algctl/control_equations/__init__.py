"""The controlled system F(x, u), its reduction, and the paper's form of it."""
