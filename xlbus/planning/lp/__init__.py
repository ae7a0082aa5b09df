"""The linear programs: the paper's, and the one that shares a fleet between directions."""
