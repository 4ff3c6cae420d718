"""The live trains: their meter boxes, their commands and alarms, and what passes between them and the analyzers."""
