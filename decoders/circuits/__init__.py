"""Memory circuits for stim."""
