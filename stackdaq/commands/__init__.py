"""The commands, by subject. Each imports its heavy libraries only when it runs."""
