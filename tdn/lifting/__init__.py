"""From a finite code to a topological code on the plane that has it on some torus."""
