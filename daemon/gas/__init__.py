"""The live gas test: its valves, its autopilot, and what they mean for the readings."""
