"""The sieve: an engine that decides thousands of controls at once, one to a lane."""
