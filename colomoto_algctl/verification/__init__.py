"""Other tools' verdicts. Shares no code with the search's checks."""
