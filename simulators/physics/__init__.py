"""What gas, heat and flow do in a stack and a trailer. Nothing here knows of a wire or a clock."""
