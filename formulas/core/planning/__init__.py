"""From an answer to a study: allowances, cautions and tables."""
