"""`compare` and `auto`: the candidates, their ranking, and the rules of choice."""
