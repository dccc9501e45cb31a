"""The compiled part of the shared-air model. Only a snapshot that shares a radio or the air loads it."""
