"""One module for each command: its options, and the call that they lead to."""
