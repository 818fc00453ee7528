"""How a study is run: its draws, its tally and its result. The studies are in `simulation`."""
