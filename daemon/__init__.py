"""The running trailer: polling, the record, the manifold and the autopilot."""
