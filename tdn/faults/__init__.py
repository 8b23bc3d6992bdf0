"""Faults, the checks and observables that they flip, and what each costs."""
