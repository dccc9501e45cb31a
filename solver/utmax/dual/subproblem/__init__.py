"""The node subproblem: the set of UEs that one node would serve at given UE prices."""
