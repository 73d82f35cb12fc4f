"""Reading a result folder."""
