"""The command line: one module a command. Heavy libraries are imported only once a command runs."""
