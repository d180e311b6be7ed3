"""Scripts that run a native library in a process of its own. They import nothing of ours, to start fast."""
