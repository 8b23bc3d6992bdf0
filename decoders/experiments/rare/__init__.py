"""Failure rates too low to sample, from the failing share of each number of faults."""
