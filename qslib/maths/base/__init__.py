"""What the solvers share: checks on input, tolerances, pandas' labels, tables and exports."""
