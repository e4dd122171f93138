"""What all adapters of real devices share: lasting connections on one background loop."""
