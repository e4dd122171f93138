"""Making it: the component ports, the simulator and the executor."""
