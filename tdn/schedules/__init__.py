"""When each check meets each of its qubits: schedules, their circuits, and the search for them."""
