"""What a person sees of a search, a screen or an explanation."""
