"""What a formula says about itself, as plain data."""
