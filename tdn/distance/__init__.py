"""The distance of a finite code or of a circuit, as fault systems that the prover is given."""
