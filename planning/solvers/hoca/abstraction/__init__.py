"""From the causal graph to options: what a problem's structure allows to be solved apart."""
