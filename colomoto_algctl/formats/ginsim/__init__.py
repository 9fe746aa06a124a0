"""GINsim's files: GINML and zginml."""
