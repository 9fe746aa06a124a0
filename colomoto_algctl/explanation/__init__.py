"""Why a control works or fails: proofs, witnesses, repairs, and their narration."""
