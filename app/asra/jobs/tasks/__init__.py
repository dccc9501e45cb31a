"""Functions that run in a child process. They take and return small values and packed documents."""
