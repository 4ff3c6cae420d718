"""Setting up a rack: first files, a look at every instrument, and traces."""
