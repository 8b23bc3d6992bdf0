"""Measuring qubits out of any code while its k and d stay, and so the smallest patches."""
