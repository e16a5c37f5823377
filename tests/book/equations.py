"""The numbers of the paper's equations."""

EQUATIONS = [*range(1, 38), *(f"A{n}" for n in range(1, 9)), "B1", "B2", "C1", "C2", "C3"]
