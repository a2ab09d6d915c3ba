"""process: filters, auto and checks in one run, with an account of all that was removed."""
