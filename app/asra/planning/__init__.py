"""From a snapshot to a scheme."""
