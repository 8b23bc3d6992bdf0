"""The distance of a circuit: its detector error model as fault systems, handed to the prover."""
