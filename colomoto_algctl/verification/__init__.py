"""Other tools' verdicts. Shares no code with the judges."""
