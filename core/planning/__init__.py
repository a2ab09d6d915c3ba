"""Before the measurement: a run order, and simulated studies with known truth."""
