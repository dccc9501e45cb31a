"""Accepted work, from its admission to its result.

store/      the tables on SQLite or PostgreSQL, and their migrations
queue/      admission, the lease by which a worker holds a job, one attempt at it, and its end
processes/  the supervised children: readers for requests, and solvers for jobs
tasks/      the functions that run in those children
webhooks/   the outbox, and its signed deliveries

`service.py` puts them together for `asra serve`, and `worker.py` for `asra worker`.
"""
