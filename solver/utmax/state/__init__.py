"""What every stage works on: the network's records, an association, the incumbent and the clock."""
