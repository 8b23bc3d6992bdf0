"""Logical programs: a Clifford circuit on logical qubits, as surgery on blocks."""
