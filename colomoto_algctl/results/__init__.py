"""What a person reads: results, rankings and tables of verdicts."""
