"""What is asked, checked once: goals, scenarios, starts, candidates and drugs."""
