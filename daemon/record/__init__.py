"""The record: one append-only journal of readings and events, in a SHA-256 chain."""
