"""One run of a train, from its field sheet to its results. The live train and the worksheet both come through here."""
