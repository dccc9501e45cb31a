"""The HTTP API. Handlers parse, call and present; their docstrings are the API docs."""
