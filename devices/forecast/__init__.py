"""Looking ahead and looking back: what needs the simulator or the command history."""
