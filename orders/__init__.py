"""What was asked for, and what is in stock."""
