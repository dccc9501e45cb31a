"""From what the devices say to a snapshot: who is where, what each wants, and what each hears."""
