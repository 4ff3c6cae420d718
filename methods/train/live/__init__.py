"""What a tester needs while there is still time to act: targets, running figures, the next step and warnings."""
