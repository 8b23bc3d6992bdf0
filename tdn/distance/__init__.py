"""The distance of a finite code: its sectors as fault systems, handed to the prover."""
